/** Pairs of ends, `[low, high, low, high…]`, in ascending order and with a gap between any two. */
export type Ranges = readonly number[];
export type Interval = readonly [number, number];

export const SAFE = Number.MAX_SAFE_INTEGER;
export const ALL_INTEGERS: Ranges = [-Infinity, Infinity];

/** An end past the safe integers may have been rounded, so it is moved outwards. */
const lowEnd = (low: number): number => (low < -SAFE ? -Infinity : Math.min(low, SAFE + 1));
const highEnd = (high: number): number => (high > SAFE ? Infinity : Math.max(high, -SAFE - 1));

/** `low` is no less than that of any range so far. */
export function extend(ranges: number[], low: number, high: number): void {
  const last = ranges.length - 1;
  if (last < 0 || low > ranges[last]! + 1) ranges.push(low, high);
  else if (high > ranges[last]!) ranges[last] = high;
}

export function rangesOf(intervals: readonly Interval[]): Ranges {
  const ranges: number[] = [];
  const filled = intervals.filter(([low, high]) => low <= high && low < Infinity && high > -Infinity);
  for (const [low, high] of filled.sort((a, b) => (a[0] < b[0] ? -1 : Number(a[0] > b[0]))))
    extend(ranges, lowEnd(low), highEnd(high));
  return ranges;
}

export function rangesOfValues(values: readonly number[]): Ranges {
  const ranges: number[] = [];
  for (const value of Float64Array.from(values).sort()) extend(ranges, value, value);
  return ranges;
}

export function intervalsOf(ranges: Ranges): Interval[] {
  const intervals: Interval[] = [];
  for (let at = 0; at < ranges.length; at += 2) intervals.push([ranges[at]!, ranges[at + 1]!]);
  return intervals;
}

export function intersection(one: Ranges, other: Ranges): Ranges {
  const common: number[] = [];
  for (let at = 0, otherAt = 0; at < one.length && otherAt < other.length;) {
    const low = Math.max(one[at]!, other[otherAt]!);
    const high = Math.min(one[at + 1]!, other[otherAt + 1]!);
    if (low <= high) common.push(low, high);
    if (one[at + 1] === high) at += 2;
    else otherAt += 2;
  }
  return common;
}

export function complement(ranges: Ranges): Ranges {
  const ends = [-Infinity, ...ranges.map((end, index) => (index % 2 === 0 ? end - 1 : end + 1)), Infinity];
  return rangesOf(intervalsOf(ends));
}

export function shifted(ranges: Ranges, by: number): Ranges {
  if (by === 0) return ranges;
  const moved: number[] = [];
  for (let at = 0; at < ranges.length; at += 2) extend(moved, lowEnd(ranges[at]! + by), highEnd(ranges[at + 1]! + by));
  return moved;
}

export function sameRanges(one: Ranges, other: Ranges): boolean {
  return one.length === other.length && one.every((end, index) => end === other[index]);
}

/** The index of the first range that does not end before `value`. */
export function rangeFrom(ranges: Ranges, value: number): number {
  let [first, end] = [0, ranges.length >> 1];
  while (first < end) {
    const middle = (first + end) >> 1;
    if (ranges[2 * middle + 1]! < value) first = middle + 1;
    else end = middle;
  }
  return 2 * first;
}

export function sizeOf(ranges: Ranges): number {
  let size = 0;
  for (let at = 0; at < ranges.length; at += 2) size += ranges[at + 1]! - ranges[at]! + 1;
  return size;
}

/** The first `most` of them. */
export function valuesIn(ranges: Ranges, most = Infinity): number[] {
  const values: number[] = [];
  for (let at = 0; at < ranges.length; at += 2)
    for (let value = ranges[at]!; value <= ranges[at + 1]!; value++) if (values.push(value) >= most) return values;
  return values;
}
