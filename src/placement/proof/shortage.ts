// Whether amounts of one dimension can fit some rooms, judged by counting.
import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';

/** Distinct amounts, the largest first, each with how often it occurs. */
export type Tally = readonly (readonly [amount: number, count: number])[];

export type Shortage =
  | { readonly kind: 'total'; readonly needed: number; readonly there: number }
  /** Things of at least `size`: how many there are, how many pieces of that size they take, and how many there are room for. */
  | {
      readonly kind: 'pieces';
      readonly size: number;
      readonly things: number;
      readonly needed: number;
      readonly there: number;
    }
  /** `giants` each leave less than `size` of their host. The other things of at least `size` need more than is left. */
  | {
      readonly kind: 'waste';
      readonly size: number;
      readonly giants: number;
      readonly needed: number;
      readonly there: number;
    };

const WORK = 200_000;

export function tallyOf(counts: ReadonlyMap<number, number>): Tally {
  return [...counts].filter(([amount]) => amount > 0).sort(([a], [b]) => b - a);
}

export const totalOf = (tally: Tally): number => sumOf(tally, ([amount, count]) => amount * count);
const countOf = (tally: Tally): number => sumOf(tally, ([, count]) => count);

function exceeds(needed: number, rooms: Tally): boolean {
  return needed > totalOf(rooms) * (1 + TOLERANCE) + TOLERANCE * (countOf(rooms) + 1);
}

/** Room that is enough in total may still be in pieces too small. */
export function shortageOf(sizes: Tally, rooms: Tally): Shortage | undefined {
  if (exceeds(totalOf(sizes), rooms)) return { kind: 'total', needed: totalOf(sizes), there: totalOf(rooms) };
  const largest = (rooms[0]?.[0] ?? 0) + 2 * TOLERANCE;
  if (largest === Infinity) return undefined;
  const tried = Math.min(sizes.length, Math.ceil(WORK / (sizes.length + rooms.length)));
  for (let at = 0; at < tried; at++) {
    const large = sizes.slice(0, at + 1);
    const size = sizes[at]![0];
    const needed = sumOf(large, ([amount, count]) => count * Math.floor(amount / size));
    const there = sumOf(rooms, ([amount, count]) => count * Math.floor((amount + 2 * TOLERANCE) / size + TOLERANCE));
    if (needed > there) return { kind: 'pieces', size, things: countOf(large), needed, there };

    // Giants are more than half of any room, so they share none. At best they take the smallest that could hold one.
    const isGiant = (amount: number): boolean => amount + size > largest && 2 * amount > largest;
    const giants = countOf(large.filter(([amount]) => isGiant(amount)));
    let unseated = giants;
    const left = rooms
      .filter(([amount]) => amount + 2 * TOLERANCE >= size)
      .reverse()
      .map(([amount, count]): [number, number] => {
        const taken = isGiant(amount + 2 * TOLERANCE) ? Math.min(unseated, count) : 0;
        unseated -= taken;
        return [amount, count - taken];
      });
    const rest = totalOf(large.filter(([amount]) => !isGiant(amount)));
    if (exceeds(rest, left)) return { kind: 'waste', size, giants, needed: rest, there: totalOf(left) };
  }
  return undefined;
}
