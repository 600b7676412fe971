import { leastBy, sumOf } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { NOWHERE, type Apart } from '../instance.js';
import { isolationOf, migrationsTo, type Unit } from '../unit.js';
import type { Packing } from './packing.js';
import { Tournament } from './tournament.js';

/** Ranks a host as it is loaded now; the least wins. */
export type Taste = (packing: Packing, host: number) => number;

/** Cores and MiB so few that they settle only ties between loads, by the size of the hosts. */
const TIE_BREAKS = [1e-6, 1e-3];
/** A tournament is set up once this many units in a row have had one size. */
const RUN_WORTH_A_TOURNAMENT = 6;
const FEW_HOSTS = 64;
const REFUSALS = 64;
const WORK_PER_TOURNAMENT_CHOICE = 50;

/** The fleet's strategy: the less loaded host, or the fuller one. Load is the mean of the cpu and memory shares. */
export const byStrategy: Taste = ({ units, load }, host) => {
  const { room, taken, dimensions, pack } = units.instance;
  let share = 0;
  for (let d = 0; d < 2; d++) {
    const at = host * dimensions.length + d;
    const whole = room[at]! + taken[at]!;
    if (whole > 0) share += (taken[at]! + load[host * units.width + d]! + TIE_BREAKS[d]!) / whole;
  }
  return pack ? -share : share;
};

/** The host with the least left, for when room is scarce. */
export const snugly: Taste = ({ units, load }, host) => {
  const { width, room } = units;
  let waste = 0;
  for (let at = host * width; at < (host + 1) * width - 1; at++) {
    const left = room[at]! > 0 ? 1 - load[at]! / room[at]! : 0;
    waste += left * left;
  }
  return waste;
};

/** Chooses hosts by one taste. It is quickest when it is asked for units of one size in a row. */
export class HostChooser {
  /** By host; Infinity where an isolated unit keeps others out. */
  readonly #ranks: Float64Array;
  readonly #tournament: Tournament;
  /** The size of the latest units, and how many they were. The tournament is for that size once they are enough. */
  #demand: Float64Array | undefined;
  #run = 0;
  /** How far into which list of the packing's changes the ranks are up to date. */
  #changes: readonly number[] | undefined;
  #seen = 0;

  constructor(
    private readonly packing: Packing,
    private readonly taste: Taste,
    private readonly budget: Budget,
  ) {
    this.#ranks = new Float64Array(packing.residents.length);
    this.#tournament = new Tournament(packing.residents.length);
  }

  /** A host that takes the unit as things are: where most of it runs now, or else the one most to the taste. */
  choose(unit: Unit): number | undefined {
    const { packing } = this;
    const home = leastBy(unit.homes, (host) => (packing.accepts(unit, host) ? migrationsTo(unit, host) : Infinity));
    if (home !== undefined) return home;
    const candidates = packing.candidates(unit);
    const isolation = isolationOf(unit);
    if (isolation) return this.#chooseForIsolated(unit, isolation, candidates);
    if (candidates.length <= Math.max(FEW_HOSTS, packing.residents.length / 8)) this.#catchUp();
    else if (this.#continuesRun(unit.demand)) {
      this.budget.spend(WORK_PER_TOURNAMENT_CHOICE);
      const { winner, isFinal } = this.#tournament.best((host) => packing.accepts(unit, host), REFUSALS);
      if (isFinal) return winner;
    }
    return this.#scan(unit, candidates);
  }

  /** A host that it opens is lost to all others. So it joins its own kind, or else opens one that suits the rest of them. */
  #chooseForIsolated(unit: Unit, isolation: Apart, candidates: readonly number[]): number | undefined {
    const { packing } = this;
    const { units, residents, hostOf } = packing;
    this.budget.spend(candidates.length + 1);
    const joined = leastBy(candidates, (host) =>
      packing.isReserved(host) && packing.accepts(unit, host) ? snugly(packing, host) : Infinity,
    );
    if (joined !== undefined) return joined;
    const waiting = new Set(units.of(isolation.vms).filter(({ index }) => hostOf[index] === NOWHERE));
    const rest = unit.demand.map((_, d) => sumOf(waiting, ({ demand }) => demand[d]!));
    return leastBy(candidates, (host) => {
      if (residents[host]!.length > 0 || !packing.accepts(unit, host)) return Infinity;
      const filled = sumOf(rest.keys(), (d) => rest[d]! / units.room[host * units.width + d]! || 0);
      return packing.hasRoom(rest, host) ? -filled : filled;
    });
  }

  #scan(unit: Unit, candidates: readonly number[]): number | undefined {
    const { packing } = this;
    const ranks = this.#ranks;
    this.budget.spend(candidates.length + 1);
    let best: number | undefined;
    let least = Infinity;
    for (let at = 0; at < candidates.length; at++) {
      const host = candidates[at]!;
      if (ranks[host]! >= least || !packing.hasRoom(unit.demand, host) || !packing.accepts(unit, host)) continue;
      best = host;
      least = ranks[host]!;
    }
    return best;
  }

  /** Whether the tournament now ranks the hosts for this demand. */
  #continuesRun(demand: Float64Array): boolean {
    if (demand !== this.#demand) this.#run = 0;
    this.#demand = demand;
    this.#catchUp();
    if (++this.#run === RUN_WORTH_A_TOURNAMENT) this.#startTournament();
    return this.#run >= RUN_WORTH_A_TOURNAMENT;
  }

  readonly #entryOf = (host: number): number =>
    this.packing.hasRoom(this.#demand!, host) ? this.#ranks[host]! : Infinity;

  #startTournament(): void {
    this.budget.spend(2 * this.#ranks.length);
    this.#tournament.setAll(this.#entryOf);
  }

  #catchUp(): void {
    const { changes } = this.packing;
    const inTournament = this.#run >= RUN_WORTH_A_TOURNAMENT;
    if (changes !== this.#changes) {
      for (let host = 0; host < this.#ranks.length; host++) this.#rank(host);
      if (inTournament) this.#startTournament();
      [this.#changes, this.#seen] = [changes, changes.length];
    }
    for (; this.#seen < changes.length; this.#seen++) {
      const host = changes[this.#seen]!;
      this.#rank(host);
      if (inTournament) this.#tournament.set(host, this.#entryOf(host));
    }
  }

  #rank(host: number): void {
    this.#ranks[host] = this.packing.isReserved(host) ? Infinity : this.taste(this.packing, host);
  }
}
