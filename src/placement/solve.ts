import { closeGap, type Bracket } from './close-gap.js';
import { shareOfTime, type Supervisor } from './effort.js';
import { isTiny, optimise } from './exact/index.js';
import { wholeOutline } from './exact/outline.js';
import { isRequired, isRule, wholeOf, type Constraint, type Instance } from './instance.js';
import { Layout } from './layout.js';
import { concede, type Concessions } from './proof/concessions.js';
import { tighten } from './proof/conflict.js';
import { refuteByCounting } from './proof/counting.js';
import { Prover } from './proof/prover.js';
import type { Refutation } from './proof/refutation.js';
import { refuteRelations } from './relations/proofs.js';
import { repairWithRelations } from './relations/repair.js';
import { compareBroken, compareScores, scoreOf, type Score } from './score.js';
import { layoutKeeping, regainSoftRules } from './search/regain.js';
import { withStrategy } from './search/revise.js';
import { Units } from './units.js';

export interface Placed extends Bracket {
  readonly status: 'placed';
  /** What is known of why soft constraints had to give way. */
  readonly cores: readonly Refutation[];
}

export type Solution =
  Placed | { readonly status: 'infeasible'; readonly refutation: Refutation } | { readonly status: 'unknown' };

const FEW_VMS = 20;
const FIRST_FOCUS = 8;
const FOCUS_DOUBLINGS = 5;
const ROUND_FOR_EXACT_SOLVER = 1;
/** In a large fleet, a failed search is not repeated for each core that it takes to mend it. */
const WORK_FOR_FAILED_SEARCHES = 40_000;
const MOST_FAILED_SEARCHES = 20;
/** Each pass over the concessions costs as much as the fleet has VMs. */
const WORK_FOR_PASSES = 1_000_000;
/** Where many rules compete for room, cores are endless and each adds little. */
const MOST_IDLE_PASSES = 8;
const PASSES_WITHOUT_PROOFS = 4;

export interface SolveOptions {
  /** Without a placement or a proof, it gives up after so many rounds of ever harder search, or when time runs out. */
  readonly rounds?: number;
  /** If so, the first placement that it finds will do, with no bound on migrations. */
  readonly isHasty?: boolean;
}

/** Finds the best final placement that it can, and says how good that is proved to be. */
export function solve(instance: Instance, supervisor: Supervisor, options: SolveOptions = {}): Promise<Solution> {
  return new Solver(instance, supervisor, { rounds: Infinity, isHasty: false, ...options }).solve();
}

/**
 * Asks for every constraint at once. Each proof that some cannot hold together is a core; the cheapest soft constraints
 * that leave no core whole are given up, and it asks again. A core of required constraints ends it. Each private step
 * returns a solution only if that is final.
 */
class Solver {
  readonly #cores: Refutation[] = [];
  #concessions: Concessions = concede([], () => 0);
  /** The highest that the concessions have been. A search for them that is cut short may prove less from more cores. */
  #least = scoreOf([], 0);
  #best: Layout | undefined;
  /** What the exact solver proved, once it has been tried. */
  #exactBound: Score | undefined;
  readonly #isSmall: boolean;

  constructor(
    private readonly instance: Instance,
    private readonly supervisor: Supervisor,
    private readonly options: Required<SolveOptions>,
  ) {
    this.#isSmall = isTiny(instance) && instance.vms.length <= FEW_VMS;
  }

  solve(): Promise<Solution> {
    return this.instance.constraints.every(isRequired) ? this.#solveRequired() : this.#solveWithSoftRules();
  }

  /** Search beats the exact solver on tight packings, so that waits where it can. */
  async #solveRequired(): Promise<Solution> {
    const { instance, supervisor } = this;
    const exactRound = this.#isSmall ? 0 : ROUND_FOR_EXACT_SOLVER;
    for (let round = 0; round < this.options.rounds && (round === 0 || supervisor.secondsLeft() > 0); round++) {
      const solution =
        (await this.#searchAndProve(round, new Prover(instance, supervisor))) ??
        (round === exactRound ? await this.#solveExactly() : undefined);
      if (solution) return solution;
    }
    return { status: 'unknown' };
  }

  async #solveWithSoftRules(): Promise<Solution> {
    const { instance, supervisor } = this;
    // Proofs about soft rules must leave time for a plan that does without them.
    const early =
      (await this.#searchAndProve(0, new Prover(instance, shareOfTime(supervisor, 1 / 2)))) ??
      (this.#isSmall ? await this.#solveExactly() : undefined);
    if (early) return early;

    const required = { ...instance, constraints: instance.constraints.filter(isRequired) };
    const base = await solve(required, supervisor, { ...this.options, isHasty: true });
    if (base.status !== 'placed') return base;
    const prover = new Prover(instance, supervisor);
    let best = this.#offer(new Layout(instance, base.layout.hostOf));
    for (let pass = 0; pass < PASSES_WITHOUT_PROOFS && prover.hasTime; pass++) {
      this.#report('keeping as many soft rules as it can');
      const regained = regainSoftRules(best, this.#concessions.givenUp, this.#cores, supervisor);
      this.#offer(regained);
      // Mending one rule at a time moves VMs that a fresh start can leave alone.
      best = this.#offer(layoutKeeping(instance, regained.kept, supervisor) ?? regained);
      if (compareBroken(best.score, this.#least) === 0 || !(await this.#proveAround(best, prover))) break;
      const solution = await this.#searchAndProve(0, prover);
      if (solution) return solution;
    }
    return this.#finish(best);
  }

  #wantedUnits(): Units {
    const { instance } = this;
    const wanted = instance.constraints.filter((constraint) => !this.#concessions.givenUp.has(constraint));
    return new Units(instance, wholeOf(instance, wanted));
  }

  /** Goes on for as long as each failure yields a new core. */
  async #searchAndProve(round: number, prover: Prover): Promise<Solution | undefined> {
    const { instance, supervisor } = prover;
    const focus = FIRST_FOCUS << Math.min(round, FOCUS_DOUBLINGS);
    let searches = Math.min(MOST_FAILED_SEARCHES, WORK_FOR_FAILED_SEARCHES / instance.vms.length);
    let [passes, idlePasses] = [WORK_FOR_PASSES / instance.vms.length, 0];
    do {
      const units = this.#wantedUnits();
      let refutations: Refutation[] = [];
      for (const refutation of refuteByCounting(units)) {
        if (refutation.constraints.every(isRequired)) return { status: 'infeasible', refutation };
        if (refutations.push(refutation) && !prover.hasTime) break;
      }
      if (refutations.length === 0) refutations = refuteRelations(units, round, supervisor);
      if (refutations.length === 0) {
        this.#report('searching for a placement');
        const attempt = repairWithRelations(units, round, supervisor);
        if (attempt.layout) return this.#finish(this.#offer(attempt.layout), units);
        this.#report('looking for a conflict');
        const refutation = this.#isSmall ? undefined : await prover.refuteAround(attempt.troubled, focus, units);
        if (!refutation) return undefined;
        refutations = [refutation];
        searches--;
      }
      const before = this.#least;
      const conflict = await this.#learn(refutations, prover);
      if (compareBroken(this.#least, before) <= 0) idlePasses++;
      if (conflict) return { status: 'infeasible', refutation: conflict };
    } while (prover.hasTime && searches > 0 && --passes > 0 && idlePasses < MOST_IDLE_PASSES);
    return undefined;
  }

  /** Takes the refutations as cores, and concedes anew. Returns one that needs no soft constraint, if there is one. */
  async #learn(refutations: readonly Refutation[], prover: Prover): Promise<Refutation | undefined> {
    for (const refutation of refutations) {
      const rules = refutation.constraints.filter(isRule);
      // A lone rule may play no part, but then the next pass finds the same conflict without it.
      const isPlain = refutation.constraints.every(isRequired) || (rules.length === 1 && refutations.length > 1);
      const proof = isPlain ? refutation : await tighten(refutation, prover);
      if (proof.constraints.every(isRequired)) return proof;
      this.#cores.push(proof);
    }
    const now = new Layout(this.instance, this.instance.home);
    this.#concessions = concede(
      this.#cores.map((core) => core.constraints),
      (constraint) => now.offenders(constraint).length,
    );
    const least = scoreOf(this.#concessions.least, 0);
    if (compareBroken(least, this.#least) > 0) this.#least = least;
    return undefined;
  }

  /** Looks for a core around each rule that the layout breaks with no known excuse. Returns whether it found any. */
  async #proveAround(layout: Layout, prover: Prover): Promise<boolean> {
    const units = this.#wantedUnits();
    const found: Refutation[] = [];
    for (const broken of layout.broken) {
      if (this.#concessions.givenUp.has(broken) || !prover.maySearch) continue;
      const refutation = await prover.refuteAround(layout.offenders(broken), FIRST_FOCUS, units);
      if (refutation) found.push(refutation);
    }
    if (found.length > 0) await this.#learn(found, prover);
    return found.length > 0;
  }

  /** For when search has found no placement. */
  async #solveExactly(): Promise<Solution | undefined> {
    const { instance, supervisor } = this;
    const outline = wholeOutline(instance);
    if (!outline) return undefined;
    const exact = await optimise(instance, outline, undefined, supervisor);
    if (exact.isInfeasible)
      return { status: 'infeasible', refutation: wholeOf(instance, instance.constraints.filter(isRequired)) };
    if (!exact.layout) return undefined;
    this.#exactBound = exact.bound;
    return this.#finish(this.#offer(withStrategy(exact.layout, supervisor)));
  }

  /** `searched` are the units that gave the layout, if they are at hand. */
  async #finish(layout: Layout, searched?: Units): Promise<Placed> {
    const { instance, supervisor } = this;
    const bound = this.#exactBound ?? this.#least;
    const isDone = this.options.isHasty || compareScores(layout.score, bound) === 0;
    if (isDone) return { status: 'placed', layout, bound, cores: this.#cores };
    const isLeast = compareBroken(layout.score, scoreOf(this.#concessions.least, 0)) === 0;
    const breakable = isLeast ? this.#concessions.breakable() : undefined;
    const isCertain = (one: Constraint): boolean => isRequired(one) || breakable?.has(one) === false;
    const certain =
      searched && breakable?.size === 0
        ? searched
        : new Units(instance, wholeOf(instance, instance.constraints.filter(isCertain)));
    // A placement is no plan until it has a safe order, which may take time too.
    const allowed = shareOfTime(supervisor, 3 / 4);
    const closed = await closeGap({ layout, bound }, certain, allowed, { mayBeExact: !this.#exactBound });
    return { status: 'placed', ...closed, cores: this.#cores };
  }

  /** Returns the best layout so far. */
  #offer(layout: Layout): Layout {
    return (this.#best = this.#best && !layout.isBetterThan(this.#best) ? this.#best : layout);
  }

  #report(activity: string): void {
    this.supervisor.report({ activity, best: this.#best?.score, bound: this.#least });
  }
}
