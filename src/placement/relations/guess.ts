// For goals that say nothing until all their VMs are placed, where an orderly search stays too close to its start.
import type { Random } from '../search/random.js';
import { migrationsTo, type Unit } from '../unit.js';
import type { Allowance } from './allowance.js';
import type { Party, Seats } from './party.js';
import type { Tally } from './tally.js';

const DRAWS_PER_UNIT = 20;

/** Whether the party can have the hosts that `hostFor` gives, one unit after another. */
function trySeats(party: Party, tally: Tally, hostFor: (unit: Unit) => number | undefined): Seats | undefined {
  let seats: Seats | undefined;
  const seatNext = (): boolean => {
    const unit = party.next();
    if (!unit) return Boolean((seats = new Map(party.hostOf)));
    const host = hostFor(unit);
    if (host === undefined || !tally.accepts(unit, host)) return false;
    return party.with(unit, host, () => tally.with(unit, host, seatNext)) === true;
  };
  seatNext();
  return seats;
}

/** Draws hosts by chance, if it can among those that have room. */
export function guessSeats(party: Party, tally: Tally, random: Random, allowance: Allowance): Seats | undefined {
  const draw = (unit: Unit): number | undefined => {
    const candidates = tally.units.candidates(unit);
    let drawn: number | undefined;
    for (let draws = 0; draws < DRAWS_PER_UNIT && candidates.length > 0; draws++) {
      const host = candidates[random.below(candidates.length)]!;
      if (!party.mayPlace(unit, host)) continue;
      drawn = host;
      if (tally.rank(unit, host) < Infinity) break;
    }
    return allowance.takeStep() ? drawn : undefined;
  };
  let seats: Seats | undefined;
  while (!seats && !allowance.ranOut) seats = trySeats(party, tally, draw);
  return seats;
}

/** Sends back each unit that can go home alone. */
export function nearerHome(start: Seats, party: Party, tally: Tally): Seats {
  let seats = start;
  for (let before: Seats | undefined; before !== seats;) {
    before = seats;
    for (const unit of party.members) {
      const home = tally.units.bestHome(unit);
      if (home === undefined || migrationsTo(unit, home) >= migrationsTo(unit, seats.get(unit)!)) continue;
      seats = trySeats(party, tally, (each) => (each === unit ? home : seats.get(each))) ?? seats;
    }
  }
  return seats;
}
