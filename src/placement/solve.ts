import type { Supervisor } from './effort.js';
import { fitsExactSolver, optimise, TINY } from './exact/index.js';
import { isRequired, wholeOf, type Instance } from './instance.js';
import { Layout } from './layout.js';
import { migrationBound } from './proof/bound.js';
import { concede, type Concessions, type Core } from './proof/concessions.js';
import { Prover } from './proof/conflict.js';
import { refuteByCounting, type Refutation } from './proof/counting.js';
import { compareBroken, compareScores, scoreOf, type Score } from './score.js';
import { repair, withStrategy } from './search/repair.js';
import { Units } from './units.js';

export interface Placed {
  readonly status: 'placed';
  readonly layout: Layout;
  /** No placement scores better. */
  readonly bound: Score;
  /** What is known of why soft constraints had to give way. */
  readonly cores: readonly Core[];
}

export type Solution =
  Placed | { readonly status: 'infeasible'; readonly refutation: Refutation } | { readonly status: 'unknown' };

const FEW_VMS = 20;
const FIRST_FOCUS = 8;
const ROUNDS_BEFORE_SETTLING = 2;
const MAX_SOFT_TRIALS = 200;

/**
 * Finds the best final placement that it can, and says how good that is proved to be. Without a placement or a proof,
 * it gives up after `rounds` of ever harder search, or when time runs out.
 */
export function solve(instance: Instance, supervisor: Supervisor, rounds = Infinity): Promise<Solution> {
  return new Solver(instance, supervisor, rounds).solve();
}

/** The round whose failure calls in the exact solver. Search beats it on tight packings, so it waits where it can. */
function roundForExactSolver(instance: Instance): number | undefined {
  const whole = wholeOf(instance);
  if (!fitsExactSolver(instance, whole)) return undefined;
  if (fitsExactSolver(instance, whole, TINY) && instance.vms.length <= FEW_VMS) return 0;
  return instance.constraints.every(isRequired) ? ROUNDS_BEFORE_SETTLING : ROUNDS_BEFORE_SETTLING - 1;
}

/**
 * Asks for every constraint at once. Each proof that some cannot hold together is a core; the cheapest soft constraints
 * that leave no core whole are given up, and it asks again. A core of required constraints ends it.
 */
class Solver {
  readonly #prover: Prover;
  readonly #cores: Core[] = [];
  #concessions: Concessions = { givenUp: new Set(), least: [] };

  constructor(
    private readonly instance: Instance,
    private readonly supervisor: Supervisor,
    private readonly rounds: number,
  ) {
    this.#prover = new Prover(instance, supervisor);
  }

  async solve(): Promise<Solution> {
    const { instance, supervisor } = this;
    const whole = wholeOf(instance);
    const now = new Layout(instance, instance.home);
    const exactRound = roundForExactSolver(instance);
    for (let round = 0, first = true; round < this.rounds && (first || supervisor.secondsLeft() > 0); first = false) {
      const wanted = instance.constraints.filter((constraint) => !this.#concessions.givenUp.has(constraint));
      const units = new Units(instance, { vms: whole.vms, constraints: wanted });
      const refutations = [...refuteByCounting(units)];
      if (refutations.length === 0) {
        this.#report('searching for a placement', undefined);
        const attempt = repair(units, round, supervisor);
        if (attempt.layout) return this.#finish(attempt.layout, units);
        if (supervisor.secondsLeft() <= 0) break;

        if (round === exactRound) {
          const exact = await this.#solveExactly();
          if (exact) return exact;
        }
        this.#report('looking for a conflict', undefined);
        const refutation = await this.#prover.refuteAround(attempt.troubled, FIRST_FOCUS << Math.min(round, 5), units);
        if (refutation) refutations.push(refutation);
        else if (++round >= ROUNDS_BEFORE_SETTLING && !wanted.every(isRequired)) break;
      }
      for (const refutation of refutations) {
        const proof = await this.#prover.tighten(refutation);
        if (proof.constraints.every(isRequired)) return { status: 'infeasible', refutation: proof };
        this.#cores.push(proof.constraints);
      }
      this.#concessions = concede(this.#cores, (constraint) => now.offenders(constraint).length > 0);
    }
    return instance.constraints.every(isRequired) ? { status: 'unknown' } : this.#keepWhatCanBeKept();
  }

  #report(activity: string, best: Layout | undefined, bound = scoreOf(this.#concessions.least, 0)): void {
    this.supervisor.report({ activity, best: best?.score, bound });
  }

  async #solveExactly(): Promise<Solution | undefined> {
    const { instance } = this;
    this.#report('solving exactly', undefined);
    const exact = await optimise(instance, this.supervisor);
    if (exact.status === 'infeasible')
      return { status: 'infeasible', refutation: wholeOf(instance, instance.constraints.filter(isRequired)) };
    if (!('layout' in exact)) return undefined;
    const layout = withStrategy(exact.layout, this.supervisor);
    return this.#placed(layout, exact.status === 'optimal' ? layout.score : this.#boundFor(layout).score);
  }

  /** For when no proof says which soft constraints must go: starts without any, and adds those that search can keep. */
  async #keepWhatCanBeKept(): Promise<Solution> {
    const { instance, supervisor } = this;
    const kept = instance.constraints.filter(isRequired);
    const base = await solve({ ...instance, constraints: [...kept] }, supervisor, this.rounds);
    if (base.status !== 'placed') return base;
    let best = new Layout(instance, base.layout.hostOf);
    const batches = (['low', 'medium', 'high'] as const).map((priority) =>
      instance.constraints.filter((one) => one.priority === priority && !this.#concessions.givenUp.has(one)),
    );
    for (
      let trials = 0, batch;
      (batch = batches.pop()) && trials < MAX_SOFT_TRIALS && supervisor.secondsLeft() > 0;
      trials++
    ) {
      this.#report('keeping as many soft rules as it can', best);
      const units = new Units(instance, wholeOf(instance, [...kept, ...batch]));
      const holdsAlready = batch.every((constraint) => !best.broken.includes(constraint));
      const layout = holdsAlready ? best : refuteByCounting(units).next().done && repair(units, 0, supervisor).layout;
      if (layout) {
        kept.push(...batch);
        best = layout;
      } else if (batch.length > 1) batches.push(batch.slice(batch.length >> 1), batch.slice(0, batch.length >> 1));
    }
    return this.#finish(best);
  }

  /** Closes the gap to the bound, if there is one and the instance is small enough. */
  async #finish(found: Layout, units?: Units): Promise<Solution> {
    const { instance, supervisor } = this;
    const bound = this.#boundFor(found, units);
    const hasGap = compareScores(found.score, bound.score) > 0;
    if (!hasGap && found.movedMemory <= bound.memory) return this.#placed(found, bound.score);
    if (!fitsExactSolver(instance, wholeOf(instance), hasGap ? undefined : TINY))
      return this.#placed(found, bound.score);

    this.#report('looking for a better plan', found, bound.score);
    const exact = await optimise(instance, supervisor);
    if (!('layout' in exact)) return this.#placed(found, bound.score);
    const layout = exact.layout.isBetterThan(found) ? withStrategy(exact.layout, supervisor) : found;
    return this.#placed(layout, exact.status === 'optimal' ? layout.score : this.#boundFor(layout).score);
  }

  #boundFor(layout: Layout, searched?: Units): { score: Score; memory: number } {
    const { instance } = this;
    const least = scoreOf(this.#concessions.least, 0);
    const breaksLeast = compareBroken(layout.score, least) === 0;
    if (breaksLeast && layout.moved.length === 0) return { score: least, memory: 0 };
    // A placement that breaks no more than it must keeps every constraint that is in no core.
    const doubtful = new Set(this.#cores.flat());
    const certain = instance.constraints.filter(
      (one) => one.priority === 'required' || (breaksLeast && (least[one.priority] === 0 || !doubtful.has(one))),
    );
    const units = searched && doubtful.size === 0 ? searched : new Units(instance, wholeOf(instance, certain));
    const { migrations, memory } = migrationBound(units);
    return { score: { ...least, migrations }, memory };
  }

  #placed(layout: Layout, bound: Score): Placed {
    return { status: 'placed', layout, bound, cores: this.#cores };
  }
}
