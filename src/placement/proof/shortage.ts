// Whether amounts of one dimension can fit some rooms, judged by counting.
import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';

/** Distinct amounts, the largest first, each with how often it occurs. */
export type Histogram = readonly (readonly [amount: number, count: number])[];

export interface Shortage {
  /** Only things of at least this size are counted. */
  readonly size: number;
  /** So many of them each leave less than `size` of their room. They and those rooms are not counted. */
  readonly giants: number;
  readonly things: number;
  /** Whether `needed` and `there` count pieces of that size, and are no amounts. */
  readonly inPieces: boolean;
  readonly needed: number;
  readonly there: number;
  /** All the room, whatever its size. */
  readonly total: number;
}

export interface Wording {
  /** Such as "the 25 VMs need". */
  readonly all: string;
  /** Such as "VMs". */
  readonly things: string;
  /** Such as "the 3 usable hosts have". */
  readonly places: string;
  /** Such as "host". */
  readonly place: string;
  readonly format: (amount: number) => string;
}

const WORK = 200_000;

export function tallyOf<Item>(
  items: Iterable<Item>,
  amountOf: (item: Item) => number,
  timesOf: (item: Item) => number = () => 1,
): Histogram {
  const counts = new Map<number, number>();
  for (const item of items) counts.set(amountOf(item), (counts.get(amountOf(item)) ?? 0) + timesOf(item));
  return [...counts].filter(([amount]) => amount > 0).sort(([a], [b]) => b - a);
}

export const totalOf = (amounts: Histogram): number => sumOf(amounts, ([amount, count]) => amount * count);
const countOf = (amounts: Histogram): number => sumOf(amounts, ([, count]) => count);

export function piecesIn(room: number, size: number): number {
  return Math.floor((room + 2 * TOLERANCE) / size + TOLERANCE);
}

function exceeds(needed: number, rooms: Histogram): boolean {
  return needed > totalOf(rooms) * (1 + TOLERANCE) + TOLERANCE * (countOf(rooms) + 1);
}

/** Room that is enough in total may still be in pieces too small. */
export function shortageOf(sizes: Histogram, rooms: Histogram): Shortage | undefined {
  const total = totalOf(rooms);
  const compare = (things: Histogram, left: Histogram, size: number, giants: number): Shortage | undefined => {
    const common = { size, giants, things: countOf(things), total };
    const needed = size > 0 ? sumOf(things, ([amount, count]) => count * Math.floor(amount / size)) : 0;
    const there = size > 0 ? sumOf(left, ([amount, count]) => count * piecesIn(amount, size)) : 0;
    if (needed > there) return { ...common, inPieces: true, needed, there };
    if (!exceeds(totalOf(things), left)) return undefined;
    return { ...common, inPieces: false, needed: totalOf(things), there: totalOf(left) };
  };

  let shortage = compare(sizes, rooms, 0, 0);
  const largest = (rooms[0]?.[0] ?? 0) + 2 * TOLERANCE;
  const tried = largest === Infinity ? 0 : Math.min(sizes.length, Math.ceil(WORK / (sizes.length + rooms.length)));
  for (let at = 0; at < tried && !shortage; at++) {
    const size = sizes[at]![0];
    const large = sizes.slice(0, at + 1);
    const roomy = rooms.filter(([amount]) => amount + 2 * TOLERANCE >= size);
    // Giants are more than half of any room, so they share none. At best they take the smallest that could hold one.
    const isGiant = (amount: number): boolean => amount + size > largest && 2 * amount > largest;
    const giants = countOf(large.filter(([amount]) => isGiant(amount)));
    let unseated = giants;
    const left = roomy.toReversed().map(([amount, count]): [number, number] => {
      const taken = isGiant(amount + 2 * TOLERANCE) ? Math.min(unseated, count) : 0;
      unseated -= taken;
      return [amount, count - taken];
    });
    const others = large.filter(([amount]) => !isGiant(amount));
    shortage = compare(large, roomy, size, 0) ?? (giants > 0 ? compare(others, left, size, giants) : undefined);
  }
  return shortage;
}

export function describeShortage(shortage: Shortage, { all, things, places, place, format }: Wording): string {
  const { giants, inPieces, needed, there } = shortage;
  if (shortage.size === 0) return `${all} ${format(needed)}, and ${places} room for ${format(there)}`;
  const size = format(shortage.size);
  const other = giants > 0 ? 'other ' : '';
  const need =
    inPieces && shortage.things > there
      ? `${shortage.things} ${other}${things} need at least ${size} each`
      : `the ${other}${things} of at least ${size} need ${inPieces ? `${needed} pieces of that size` : format(needed)}`;
  const have = giants > 0 ? 'the rest have' : inPieces ? places : 'those with so much have';
  const room = inPieces ? `only ${there} of that size` : format(there);
  const leave = giants === 1 ? 'the largest leaves' : `the ${giants} largest ${things} each leave`;
  const lead = giants > 0 ? `${leave} less than ${size} of a ${place}, ` : '';
  return `${lead}${need}, and ${have} room for ${room}; the ${format(shortage.total)} that there is in all is too scattered`;
}
