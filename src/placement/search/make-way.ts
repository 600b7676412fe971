import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import type { Unit } from '../unit.js';
import type { Packing } from './packing.js';

const COVER_NODES = 20;

export interface Ejection {
  readonly host: number;
  readonly ejected: readonly Unit[];
  readonly cost: number;
}

/** The cheapest way to clear the host for the unit, if one costs less than `below`. */
export function ejectionFrom(
  packing: Packing,
  unit: Unit,
  host: number,
  costOf: (unit: Unit) => number,
  below = Infinity,
): Ejection | undefined {
  const opponents = packing.opponents(unit, host, costOf);
  const cost = sumOf(opponents, costOf);
  if (cost >= below) return undefined;
  const excess = packing.excess(host);
  for (let d = 0; d < excess.length; d++) excess[d]! += unit.demand[d]!;
  let others: readonly Unit[] = packing.residents[host]!;
  if (opponents.length > 0) {
    const leaving = new Set(opponents);
    for (const other of others) if (leaving.has(other)) other.demand.forEach((amount, d) => (excess[d]! -= amount));
    others = others.filter((other) => !leaving.has(other));
  }
  const cover = cheapestCover(others, excess, costOf, { nodes: COVER_NODES, below: below - cost });
  return cover && { host, ejected: opponents.concat(cover.items), cost: cost + cover.cost };
}

/** No fewer of the host's units must leave for this one to have room. */
export function fewestToLeave({ load, units, residents }: Packing, { demand }: Unit, host: number): number {
  const here = residents[host]!;
  let fewest = 0;
  for (let d = 0, at = host * units.width; d < units.width; d++, at++) {
    const excess = load[at]! + demand[d]! - units.room[at]! - TOLERANCE;
    if (excess <= 0) continue;
    let largest = 0;
    for (let each = 0; each < here.length; each++) largest = Math.max(largest, here[each]!.demand[d]!);
    fewest = Math.max(fewest, Math.ceil(excess / largest));
  }
  return fewest;
}
