import type { Budget } from '../effort.js';
import type { Unit } from '../unit.js';
import type { Packing } from './packing.js';
import type { Taste } from './taste.js';
import { Tournament } from './tournament.js';

/** A tournament is set up once this many units in a row have had one size. */
const RUN_WORTH_A_TOURNAMENT = 8;
const FEW_HOSTS = 64;
const REFUSALS = 64;
const WORK_PER_TOURNAMENT_CHOICE = 50;

/** Keeps the hosts ranked by one taste. It is quickest when it is asked for units of one size in a row. */
export class Ranking {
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
    private readonly hasRoom: (demand: Float64Array, host: number) => boolean,
    private readonly budget: Budget,
  ) {
    this.#ranks = new Float64Array(packing.residents.length);
    this.#tournament = new Tournament(packing.residents.length);
  }

  /** The best of the candidates that has room for the unit and accepts it. */
  best(unit: Unit, candidates: readonly number[], barred: readonly number[] = []): number | undefined {
    const { packing } = this;
    const accepts = (host: number): boolean => packing.accepts(unit, host) && !barred.includes(host);
    if (candidates.length <= Math.max(FEW_HOSTS, packing.residents.length / 8)) this.#catchUp();
    else if (this.#continuesRun(unit.demand)) {
      this.budget.spend(WORK_PER_TOURNAMENT_CHOICE);
      const { winner, isFinal } = this.#tournament.best(accepts, REFUSALS);
      if (isFinal) return winner;
    }
    return this.#scan(unit.demand, candidates, accepts);
  }

  #scan(demand: Float64Array, candidates: readonly number[], accepts: (host: number) => boolean): number | undefined {
    const ranks = this.#ranks;
    this.budget.spend(candidates.length + 1);
    let best: number | undefined;
    let least = Infinity;
    for (let at = 0; at < candidates.length; at++) {
      const host = candidates[at]!;
      if (ranks[host]! >= least || !this.hasRoom(demand, host) || !accepts(host)) continue;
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

  readonly #entryOf = (host: number): number => (this.hasRoom(this.#demand!, host) ? this.#ranks[host]! : Infinity);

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
