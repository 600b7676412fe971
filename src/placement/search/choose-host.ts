import { leastBy } from '../../collections/index.js';
import { isExclusive, migrationsTo, type Unit } from '../units.js';
import type { Packing } from './packing.js';

/** Ranks the hosts that accept a unit; the least wins. */
export type Taste = (packing: Packing, unit: Unit, host: number) => number;

/** Small enough to settle only ties between loads. */
const TIE_BREAK = 1e-6;

/** The fleet's strategy: the less loaded host, or the fuller one. Load is the mean of the cpu and memory shares. */
export const byStrategy: Taste = ({ units, load }, unit, host) => {
  const { room, taken, dimensions, pack } = units.instance;
  let share = 0;
  for (let d = 0; d < 2; d++) {
    const at = host * dimensions.length + d;
    const whole = room[at]! + taken[at]!;
    if (whole > 0) share += (taken[at]! + load[host * units.width + d]! + TIE_BREAK * unit.demand[d]!) / whole;
  }
  return pack ? -share : share;
};

/** The host with the least left over, for when room is scarce. An isolated unit joins its own kind if it can. */
export const snugly: Taste = ({ units, load, residents }, unit, host) => {
  const { width, room } = units;
  let waste = isExclusive(unit) && residents[host]!.length === 0 ? width : 0;
  for (let d = 0, at = host * width; d < width - 1; d++, at++)
    if (room[at]! > 0) waste += ((room[at]! - load[at]! - unit.demand[d]!) / room[at]!) ** 2;
  return waste;
};

/** A host that takes the unit as things are: where most of it runs now, or else the one most to the taste. */
export function chooseHost(packing: Packing, unit: Unit, taste: Taste): number | undefined {
  const home = leastBy(unit.homes, (host) => (packing.accepts(unit, host) ? migrationsTo(unit, host) : Infinity));
  if (home !== undefined) return home;
  let best: number | undefined;
  let least = Infinity;
  for (const host of packing.units.candidates(unit)) {
    // Rules are dear to check, so only a host that would win is held to them.
    const rank = packing.hasRoom(unit, host) ? taste(packing, unit, host) : Infinity;
    if (rank >= least || !packing.accepts(unit, host)) continue;
    best = host;
    least = rank;
  }
  return best;
}
