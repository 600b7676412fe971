import { halfOfTime, type Supervisor } from './effort.js';
import { fitsExactSolver, optimise, TINY } from './exact/index.js';
import { isRequired, wholeOf, type Constraint, type Instance } from './instance.js';
import { Layout } from './layout.js';
import { migrationBound } from './proof/bound.js';
import { concede, type Concessions } from './proof/concessions.js';
import { Prover } from './proof/conflict.js';
import { refuteByCounting, type Refutation } from './proof/counting.js';
import { refuteRelations, relationBound } from './relations/proofs.js';
import { repairWithRelations } from './relations/repair.js';
import { compareBroken, compareScores, scoreOf, type Score } from './score.js';
import { withStrategy } from './search/repair.js';
import { keepWhatCanBeKept, layoutKeeping } from './soft-fallback.js';
import { Units } from './units.js';

export interface Placed {
  readonly status: 'placed';
  readonly layout: Layout;
  /** No placement scores better. */
  readonly bound: Score;
  /** What is known of why soft constraints had to give way. */
  readonly cores: readonly Refutation[];
}

export type Solution =
  Placed | { readonly status: 'infeasible'; readonly refutation: Refutation } | { readonly status: 'unknown' };

const FEW_VMS = 20;
const FIRST_FOCUS = 8;
const FOCUS_DOUBLINGS = 5;
/** With a valid placement in hand, this many rounds are spent on a better one. */
const ROUNDS_FOR_SOFT_RULES = 2;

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
  return instance.constraints.every(isRequired) ? ROUNDS_FOR_SOFT_RULES : ROUNDS_FOR_SOFT_RULES - 1;
}

/**
 * Asks for every constraint at once. Each proof that some cannot hold together is a core; the cheapest soft constraints
 * that leave no core whole are given up, and it asks again. A core of required constraints ends it. Each private step
 * returns a solution only if that is final.
 */
class Solver {
  readonly #cores: Refutation[] = [];
  #concessions: Concessions = { givenUp: new Set(), least: [] };
  #best: Layout | undefined;
  #triedExactly = false;

  constructor(
    private readonly instance: Instance,
    private readonly supervisor: Supervisor,
    private readonly rounds: number,
  ) {}

  async solve(): Promise<Solution> {
    const { instance, supervisor } = this;
    const exactRound = roundForExactSolver(instance);
    const hasSoft = !instance.constraints.every(isRequired);
    for (let round = 0; round < (hasSoft ? Math.min(this.rounds, ROUNDS_FOR_SOFT_RULES) : this.rounds); round++) {
      // Proofs about soft rules must leave time for a plan that does without them.
      const allowed = hasSoft && round === 0 ? halfOfTime(supervisor) : supervisor;
      const focus = round === exactRound ? 0 : FIRST_FOCUS << Math.min(round, FOCUS_DOUBLINGS);
      const solution =
        (await this.#searchAndProve(round, focus, new Prover(instance, allowed))) ??
        (round === exactRound ? await this.#solveExactly() : undefined) ??
        (hasSoft && round === 0 ? await this.#doWithoutProofs() : undefined);
      if (solution) return solution;
      if (supervisor.secondsLeft() <= 0 || (this.#best && !hasSoft)) break;
    }
    return this.#best ? this.#finish(this.#best) : { status: 'unknown' };
  }

  get #wanted(): Constraint[] {
    return this.instance.constraints.filter((constraint) => !this.#concessions.givenUp.has(constraint));
  }

  /** Goes on for as long as each failure yields a new core. `focus` is how many VMs a proof may look at. */
  async #searchAndProve(round: number, focus: number, prover: Prover): Promise<Solution | undefined> {
    const { instance, supervisor } = this;
    const now = new Layout(instance, instance.home);
    do {
      const units = new Units(instance, wholeOf(instance, this.#wanted));
      const refutations = [...refuteByCounting(units)];
      if (refutations.length === 0) refutations.push(...refuteRelations(units, round, supervisor));
      if (refutations.length === 0) {
        this.#report('searching for a placement');
        const attempt = repairWithRelations(units, round, supervisor);
        if (attempt.layout) return this.#finish(this.#offer(attempt.layout), units);
        this.#report('looking for a conflict');
        const refutation = focus > 0 ? await prover.refuteAround(attempt.troubled, focus, units) : undefined;
        if (!refutation) return undefined;
        refutations.push(refutation);
      }
      for (const refutation of refutations) {
        const proof = await prover.tighten(refutation);
        if (proof.constraints.every(isRequired)) return { status: 'infeasible', refutation: proof };
        this.#cores.push(proof);
      }
      this.#concessions = concede(
        this.#cores.map((core) => core.constraints),
        (constraint) => now.offenders(constraint).length > 0,
      );
    } while (prover.hasTime);
    return undefined;
  }

  async #doWithoutProofs(): Promise<Solution | undefined> {
    const { instance, supervisor } = this;
    const base = await solve(
      { ...instance, constraints: instance.constraints.filter(isRequired) },
      supervisor,
      this.rounds,
    );
    if (base.status !== 'placed') return this.#best ? undefined : base;
    const onTrial = (best: Layout): void => {
      this.#offer(best);
      this.#report('keeping as many soft rules as it can');
    };
    const start = this.#offer(new Layout(instance, base.layout.hostOf));
    const best = this.#offer(keepWhatCanBeKept(start, this.#wanted, supervisor, onTrial));
    return compareBroken(best.score, scoreOf(this.#concessions.least, 0)) === 0 ? this.#finish(best) : undefined;
  }

  async #solveExactly(): Promise<Solution | undefined> {
    const { instance, supervisor } = this;
    this.#triedExactly = true;
    const exact = await optimise(instance, supervisor);
    if (exact.status === 'infeasible' && !this.#best)
      return { status: 'infeasible', refutation: wholeOf(instance, instance.constraints.filter(isRequired)) };
    if (!('layout' in exact)) return undefined;
    const best = this.#offer(withStrategy(exact.layout, supervisor));
    if (exact.status === 'optimal') return this.#placed(best, best.score);
    // Cut short, the exact solver may know which rules can hold, but has not minded the migrations.
    const { broken } = exact.layout;
    const nearer = layoutKeeping(
      instance,
      instance.constraints.filter((one) => !broken.includes(one)),
      supervisor,
    );
    if (nearer) this.#offer(nearer);
    return undefined;
  }

  /** Closes the gap to the bound, if there is one and the instance is small enough. */
  async #finish(found: Layout, searched?: Units): Promise<Solution> {
    const { instance } = this;
    const bound = this.#boundFor(found, searched);
    const hasGap = compareScores(found.score, bound.score) > 0;
    const mayImprove = hasGap || found.movedMemory > bound.memory;
    if (!mayImprove || this.#triedExactly || !fitsExactSolver(instance, wholeOf(instance), hasGap ? undefined : TINY))
      return this.#placed(found, bound.score);
    this.#report('looking for a better plan', bound.score);
    return (await this.#solveExactly()) ?? this.#finish(this.#best ?? found);
  }

  /** Returns the best layout so far. */
  #offer(layout: Layout): Layout {
    return (this.#best = this.#best && !layout.isBetterThan(this.#best) ? this.#best : layout);
  }

  #report(activity: string, bound = scoreOf(this.#concessions.least, 0)): void {
    this.supervisor.report({ activity, best: this.#best?.score, bound });
  }

  #boundFor(layout: Layout, searched?: Units): { score: Score; memory: number } {
    const { instance } = this;
    const least = scoreOf(this.#concessions.least, 0);
    const breaksLeast = compareBroken(layout.score, least) === 0;
    if (breaksLeast && layout.moved.length === 0) return { score: least, memory: 0 };
    // A placement that breaks no more than it must keeps every constraint that is in no core.
    const doubtful = new Set(this.#cores.flatMap((core) => core.constraints));
    const certain = instance.constraints.filter(
      (one) => one.priority === 'required' || (breaksLeast && (least[one.priority] === 0 || !doubtful.has(one))),
    );
    const units =
      searched && breaksLeast && doubtful.size === 0 ? searched : new Units(instance, wholeOf(instance, certain));
    const { migrations, memory } = migrationBound(units);
    const moved = layout.moved.length;
    const forRelations = migrations < moved ? relationBound(units, moved, this.supervisor) : 0;
    if (forRelations > migrations) return { score: { ...least, migrations: forRelations }, memory: 0 };
    return { score: { ...least, migrations }, memory };
  }

  #placed(layout: Layout, bound: Score): Placed {
    return { status: 'placed', layout, bound, cores: this.#cores };
  }
}
