import { leastBy } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { isolationOf, migrationsTo, type Unit } from '../unit.js';
import type { Packing } from './packing.js';
import { Tournament } from './tournament.js';

/** Ranks the hosts that have room for a demand; the least wins. */
export type Taste = (packing: Packing, demand: Float64Array, host: number) => number;

/** Small enough to settle only ties between loads. */
const TIE_BREAK = 1e-6;
/** A tournament is set up once this many units in a row have had one size. */
const RUN_WORTH_A_TOURNAMENT = 3;
const FEW_HOSTS = 64;
const REFUSALS = 64;
const WORK_PER_TOURNAMENT_CHOICE = 50;

/** The fleet's strategy: the less loaded host, or the fuller one. Load is the mean of the cpu and memory shares. */
export const byStrategy: Taste = ({ units, load }, demand, host) => {
  const { room, taken, dimensions, pack } = units.instance;
  let share = 0;
  for (let d = 0; d < 2; d++) {
    const at = host * dimensions.length + d;
    const whole = room[at]! + taken[at]!;
    if (whole > 0) share += (taken[at]! + load[host * units.width + d]! + TIE_BREAK * demand[d]!) / whole;
  }
  return pack ? -share : share;
};

/** The host with the least left over, for when room is scarce. */
export const snugly: Taste = ({ units, load }, demand, host) => {
  const { width, room } = units;
  let waste = 0;
  for (let d = 0, at = host * width; d < width - 1; d++, at++) {
    const left = room[at]! > 0 ? (room[at]! - load[at]! - demand[d]!) / room[at]! : 0;
    waste += left * left;
  }
  return waste;
};

/** An isolated unit joins its own kind if it can, since a host that it opens is lost to all others. */
const sparingEmptyHosts: Taste = (packing, demand, host) =>
  snugly(packing, demand, host) + (packing.residents[host]!.length === 0 ? packing.units.width : 0);

/** Chooses hosts by one taste. It is quickest when it is asked for units of one size in a row. */
export class HostChooser {
  #demand: Float64Array | undefined;
  #run = 0;
  #tournament: Tournament | undefined;
  /** How far into which list of the packing's changes the tournament is up to date. */
  #seen: { readonly changes: readonly number[]; count: number } | undefined;

  constructor(
    private readonly packing: Packing,
    private readonly taste: Taste,
    private readonly budget: Budget,
  ) {}

  /** A host that takes the unit as things are: where most of it runs now, or else the one most to the taste. */
  choose(unit: Unit): number | undefined {
    const { packing } = this;
    const home = leastBy(unit.homes, (host) => (packing.accepts(unit, host) ? migrationsTo(unit, host) : Infinity));
    if (home !== undefined) return home;
    const candidates = packing.candidates(unit);
    if (isolationOf(unit)) return this.#scan(unit, candidates, sparingEmptyHosts);
    if (candidates.length > Math.max(FEW_HOSTS, packing.residents.length / 8) && this.#prepare(unit.demand)) {
      this.budget.spend(WORK_PER_TOURNAMENT_CHOICE);
      const { winner, isFinal } = this.#tournament!.best((host) => packing.accepts(unit, host), REFUSALS);
      if (isFinal) return winner;
    }
    return this.#scan(unit, candidates, this.taste);
  }

  #scan(unit: Unit, candidates: readonly number[], taste: Taste): number | undefined {
    const { packing } = this;
    const { demand } = unit;
    this.budget.spend(candidates.length + 1);
    const isOrdinary = !isolationOf(unit);
    let best: number | undefined;
    let least = Infinity;
    for (let at = 0; at < candidates.length; at++) {
      const host = candidates[at]!;
      if (!packing.hasRoom(demand, host) || (isOrdinary && packing.isReserved(host))) continue;
      // Rules are dear to check, so only a host that would win is held to them.
      const rank = taste(packing, demand, host);
      if (rank >= least || !packing.accepts(unit, host)) continue;
      best = host;
      least = rank;
    }
    return best;
  }

  /** Whether the tournament now ranks the hosts for this demand. */
  #prepare(demand: Float64Array): boolean {
    const { packing, taste } = this;
    if (demand !== this.#demand) [this.#demand, this.#run, this.#seen] = [demand, 0, undefined];
    if (++this.#run < RUN_WORTH_A_TOURNAMENT) return false;
    const rankOf = (host: number): number => packing.hasRoom(demand, host) && !packing.isReserved(host) ? taste(packing, demand, host) : Infinity;
    const tournament = (this.#tournament ??= new Tournament(packing.residents.length));
    const { changes } = packing;
    if (this.#seen?.changes === changes)
      for (const seen = this.#seen; seen.count < changes.length; seen.count++)
        tournament.set(changes[seen.count]!, rankOf(changes[seen.count]!));
    else {
      this.budget.spend(packing.residents.length);
      tournament.setAll(rankOf);
      this.#seen = { changes, count: changes.length };
    }
    return true;
  }
}
