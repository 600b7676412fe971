import { sumOf } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import { Random } from '../search/random.js';
import { migrationsTo, type Unit } from '../unit.js';
import { Allowance, withRestarts, type Verdict } from './allowance.js';
import { guessSeats, nearerHome } from './guess.js';
import type { Party, Seats } from './party.js';
import type { Tally } from './tally.js';

const STEPS_FOR_GUESSES = 4000;

export interface SeatingOptions {
  readonly round: number;
  readonly supervisor: Supervisor;
  /** Counts the party's own migrations, and not those that it forces on others. */
  readonly ownMovesOnly?: boolean;
  /** Seats that have been tried. */
  readonly refused?: readonly Seats[];
  /** Chooses among hosts in place of the fleet's strategy. */
  readonly random?: Random | undefined;
}

/** Where the party runs now, if its relations hold there and that is in nobody's way. The party must be lifted. */
export function seatsAtHome(party: Party, tally: Tally): Seats | undefined {
  const before = tally.migrations + sumOf(party.members, (unit) => tally.leastMigrations(unit));
  const seats = new Map<Unit, number>();
  for (const unit of party.members) {
    const home = tally.units.bestHome(unit);
    if (home === undefined || !tally.accepts(unit, home)) break;
    tally.seat(unit, home);
    seats.set(unit, home);
  }
  const isFree = seats.size === party.members.length && tally.migrations <= before;
  for (const unit of seats.keys()) tally.unseat(unit);
  return isFree && party.holdsOn(seats) ? seats : undefined;
}

/**
 * Searches for hosts for a party that is lifted out of the tally, within a limit on migrations. It first chooses who
 * stays, and only then hosts for the others, so that too low a limit is refuted without a look at most hosts.
 */
export class Seating {
  /** The latest that were found. */
  #seats: Seats | undefined;
  readonly #leaving = new Set<Unit>();
  /** Those that are first asked to stay come first. */
  readonly #largestFirst: readonly Unit[];
  #limit = Infinity;
  /** The least count of migrations that was over the limit. */
  #beyond = Infinity;

  constructor(
    private readonly party: Party,
    private readonly tally: Tally,
    private readonly options: SeatingOptions,
  ) {
    this.#largestFirst = party.members.toSorted((a, b) => b.memory - a.memory);
  }

  /** Looks for any seats at all, by chance. */
  guess(): boolean {
    const { round, supervisor, random = new Random(0) } = this.options;
    const allowance = new Allowance(STEPS_FOR_GUESSES * 4 ** round, supervisor);
    const guess = guessSeats(this.party, this.tally, random, allowance);
    return guess !== undefined && this.#accept(guess);
  }

  /** Raises the limit until seats are found, work runs out, or it reaches `enough`. No seats cost less than that limit. */
  findCheapest(enough = Infinity): number {
    let limit = this.#migrations();
    while (limit < enough && this.find(limit) === 'none') limit = this.#beyond;
    return limit;
  }

  /** The cheapest seats. If the search for those is too long, any seats, and from there ever cheaper ones. */
  findGood(): Seats | undefined {
    const least = this.findCheapest();
    if (this.#seats || least === Infinity || (!this.guess() && this.find() !== 'found')) return this.#seats;
    for (let limit = Infinity; ;) {
      this.#accept(nearerHome(this.#seats!, this.party, this.tally));
      limit = Math.min(limit, this.tally.migrationsWith(this.#seats!)) - 1;
      if (limit <= least || this.find(limit) !== 'found') return this.#seats;
    }
  }

  find(limit = Infinity): Verdict {
    [this.#limit, this.#beyond] = [limit, Infinity];
    const search = (allowance: Allowance): boolean =>
      limit === Infinity ? this.#seatRest(allowance) : this.#chooseStayers(0, allowance);
    return withRestarts(this.options.round, this.options.supervisor, (allowance) =>
      this.party.confined(() => search(allowance)),
    );
  }

  /** The least that any seats can cost from here. */
  #migrations(): number {
    const { party } = this;
    let count = this.options.ownMovesOnly ? 0 : this.tally.migrations;
    for (const unit of party.members) {
      const host = party.hostOf.get(unit);
      if (host !== undefined) count += this.options.ownMovesOnly ? migrationsTo(unit, host) : 0;
      else count += Math.min(unit.homes.length, ...this.#homesLeft(unit).map((home) => migrationsTo(unit, home)));
    }
    return count;
  }

  #homesLeft(unit: Unit): number[] {
    if (this.#leaving.has(unit)) return [];
    return unit.homes.filter((home, at) => unit.homes.indexOf(home) === at && this.#mayTake(unit, home));
  }

  #mayTake(unit: Unit, host: number): boolean {
    return this.party.mayPlace(unit, host) && this.tally.accepts(unit, host);
  }

  #isWithinLimit(): boolean {
    const count = this.#limit === Infinity ? 0 : this.#migrations();
    if (count > this.#limit) this.#beyond = Math.min(this.#beyond, count);
    return count <= this.#limit;
  }

  #with(unit: Unit, host: number, then: () => boolean): boolean | undefined {
    return this.party.with(unit, host, () => this.tally.with(unit, host, then));
  }

  #chooseStayers(from: number, allowance: Allowance): boolean {
    if (!allowance.takeStep() || !this.#isWithinLimit()) return false;
    const unit = this.#largestFirst[from];
    if (!unit) return this.#seatRest(allowance);
    const goOn = (): boolean => this.#chooseStayers(from + 1, allowance);
    if (this.#homesLeft(unit).some((home) => this.#with(unit, home, goOn))) return true;
    this.#leaving.add(unit);
    const found = goOn();
    this.#leaving.delete(unit);
    return found;
  }

  #seatRest(allowance: Allowance): boolean {
    return this.party.canBeCompleted(allowance) && this.#seatNext(allowance);
  }

  #seatNext(allowance: Allowance): boolean {
    const { party } = this;
    const unit = party.next();
    if (!unit) return this.#accept(new Map(party.hostOf));
    const hopeless = new Set<number>();
    let ways = 0;
    for (const host of this.#hostsFor(unit, allowance)) {
      const kind = party.kindOf(host);
      if (hopeless.has(kind)) continue;
      if (!allowance.takeStep()) return false;
      const found = this.#with(unit, host, () => {
        if (!this.#isWithinLimit()) return false;
        if (!party.canBeCompleted(allowance)) {
          hopeless.add(kind);
          return false;
        }
        ways++;
        return this.#seatNext(allowance);
      });
      if (found) return true;
      if (found === undefined) hopeless.add(kind);
    }
    if (ways === 0) party.blame(unit);
    return false;
  }

  /** The best first. */
  #hostsFor(unit: Unit, allowance: Allowance): number[] {
    const { tally, options } = this;
    const candidates = tally.units.candidates(unit);
    allowance.look(candidates.length);
    const others = candidates
      .filter((host) => !unit.homes.includes(host) && this.#mayTake(unit, host))
      .map((host) => ({ host, rank: tally.rank(unit, host), luck: options.random?.fraction() }))
      .sort(
        (a, b) =>
          Number(a.rank === Infinity) - Number(b.rank === Infinity) || (a.luck ?? a.rank) - (b.luck ?? b.rank) || 0,
      );
    return [...this.#homesLeft(unit), ...others.map(({ host }) => host)];
  }

  #accept(seats: Seats): boolean {
    const isSame = (other: Seats): boolean => [...seats].every(([unit, host]) => other.get(unit) === host);
    if (this.options.refused?.some(isSame)) return false;
    this.#seats = seats;
    return true;
  }
}
