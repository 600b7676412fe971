import { groupBy } from '../../collections/index.js';
import {
  anotherLayout,
  Budget,
  compareScores,
  isRequired,
  Layout,
  Prover,
  solve,
  tighten,
  Units,
  wholeOf,
  withoutIdleFacts,
  Workshop,
} from '../../placement/index.js';
import type { Constraint, Placed, Refutation, Score, Solution, Supervisor } from '../../placement/index.js';
import { forcedDetours } from './detours.js';
import { searchRoutes } from './exhaustive.js';
import { hostFilter } from './host-filter.js';
import { immobileVms } from './immobile.js';
import { sequence, type Route, type Sequence } from './sequence.js';

export type Routing =
  | { readonly route: Route; readonly bound: Score }
  /** `proved` that no safe order reaches any valid placement. */
  | { readonly route: undefined; readonly proved: boolean; readonly deadlock: Deadlock };

export interface Deadlock {
  readonly vms: readonly number[];
  /** The few constraints that demand the impossible moves, where those are known. */
  readonly constraints?: readonly Constraint[];
}

const PLACEMENTS_TRIED = 8;
/** With a route in hand, a further placement costs as much as the fleet has VMs. */
const WORK_FOR_SHORTER_ROUTES = 10_000;
const WORK_FOR_OTHER_PLACEMENTS = 50_000;
const OTHER_PLACEMENTS = 40;
const AMENDMENTS = 16;
const WORK_FOR_AMENDMENTS = 200_000_000;
const TINY_VMS = 8;
const FEW_VMS = 50;
const ROUNDS_PER_PLACEMENT = 2;

/**
 * Finds a safe way to the placement. Where moves deadlock, another placement may be nearer, or the only one in reach.
 * If it `isHasty`, a way through spare hosts will do as it is.
 */
export async function findRoute(placed: Placed, supervisor: Supervisor, { isHasty = false } = {}): Promise<Routing> {
  const first = sequence(placed.layout);
  if (first.route && (isHasty || first.deadlocks.length === 0)) return { route: first.route, bound: placed.bound };
  return new Rerouting(placed, first, supervisor).run();
}

class Rerouting {
  readonly #required: Units;
  #bound: Score;
  readonly #watcher: Supervisor;
  #best: Route | undefined;
  /** Pins for the VMs that can never move. */
  #immobile: readonly Constraint[] = [];
  /** For the best placement that leaves those alone. */
  #latest: Sequence;

  constructor(
    { layout: { instance }, bound }: Placed,
    private readonly first: Sequence,
    supervisor: Supervisor,
  ) {
    this.#required = new Units(instance, wholeOf(instance, instance.constraints.filter(isRequired)));
    this.#bound = { ...bound, migrations: bound.migrations + forcedDetours(this.#required) };
    this.#latest = first;
    this.#watcher = {
      secondsLeft: () => supervisor.secondsLeft(),
      report: () =>
        supervisor.report({ activity: 'looking for a safe order', best: this.#best?.score, bound: this.#bound }),
    };
  }

  async run(): Promise<Routing> {
    this.#consider(this.first);
    const deadlock = { vms: this.first.deadlocks.at(-1) ?? [] };
    const hopeless = this.#best ? undefined : await this.#respectImmobile();
    if (hopeless) return { route: undefined, proved: true, deadlock: hopeless };
    if (!this.#best) this.#amend();
    await this.#divert(this.#latest, this.#required.instance.constraints);
    this.#tryOtherPlacements();
    if (!this.#best) await this.#giveUpSoftRules();
    const { route, proved } = this.#isOpen
      ? await searchRoutes(this.#required, this.#best, this.#bound, this.#watcher)
      : { route: this.#best, proved: false };
    if (!route) return { route, proved, deadlock };
    return { route, bound: proved ? route.score : this.#bound };
  }

  get #isOpen(): boolean {
    return (!this.#best || compareScores(this.#best.score, this.#bound) > 0) && this.#watcher.secondsLeft() > 0;
  }

  readonly #hasChoice = (vm: number): boolean => this.#required.soleHost(this.#required.unitOf[vm]!) === undefined;

  #consider({ route }: Sequence): void {
    if (route && (!this.#best || compareScores(route.score, this.#best.score) < 0)) this.#best = route;
  }

  /** Solves again with the VMs pinned that can never move. That binds every safe plan, so what it proves holds. */
  async #respectImmobile(): Promise<Deadlock | undefined> {
    const { instance } = this.#required;
    const byHost = groupBy(immobileVms(instance), (vm) => instance.home[vm]);
    const isAsked = (vm: number): boolean => this.first.layout.hostOf[vm] !== instance.home[vm];
    if (![...byHost.values()].some((vms) => vms.some(isAsked))) return undefined;
    this.#immobile = [...byHost].map(([host, vms]) => hostFilter(instance, 'pin', vms, host));
    const solution = await this.#solve(instance.constraints, false);
    if (solution.status === 'infeasible') return this.#explain(solution.refutation);
    if (solution.status !== 'placed') return undefined;
    if (compareScores(solution.bound, this.#bound) > 0) this.#bound = solution.bound;
    this.#latest = this.#follow(solution);
    return undefined;
  }

  async #explain(refutation: Refutation): Promise<Deadlock> {
    const { instance } = this.#required;
    const pins = new Set(this.#immobile);
    const prover = new Prover(instance, this.#watcher);
    const proof = await withoutIdleFacts(await tighten(refutation, prover), prover);
    const asked = new Set(proof.vms.filter((vm) => this.first.layout.hostOf[vm] !== instance.home[vm]));
    const ring = this.first.deadlocks.find((vms) => vms.some((vm) => asked.has(vm))) ?? [...asked];
    return { vms: ring, constraints: proof.constraints.filter((constraint) => !pins.has(constraint)) };
  }

  #solve(constraints: readonly Constraint[], isHasty: boolean): Promise<Solution> {
    const instance = { ...this.#required.instance, constraints: [...constraints, ...this.#immobile] };
    return solve(instance, this.#watcher, { rounds: ROUNDS_PER_PLACEMENT, isHasty });
  }

  #follow({ layout }: Placed): Sequence {
    const found = sequence(new Layout(this.#required.instance, layout.hostOf));
    this.#consider(found);
    return found;
  }

  async #solveUnder(constraints: readonly Constraint[]): Promise<Sequence | undefined> {
    const solution = await this.#solve(constraints, this.#required.instance.vms.length > FEW_VMS);
    return solution.status === 'placed' ? this.#follow(solution) : undefined;
  }

  /** Forbids one move of each ring that is left, and mends the placement only there. */
  #amend(): void {
    const { layout } = this.#latest;
    const workshop = new Workshop(layout, layout.kept, new Budget(WORK_FOR_AMENDMENTS, this.#watcher));
    let stuck = this.#latest;
    for (let tried = 0; tried < AMENDMENTS && !this.#best && this.#isOpen; tried++) {
      const { hostOf } = stuck.layout;
      const isSentElsewhere = (vm: number): boolean =>
        this.#hasChoice(vm) && workshop.enforce(hostFilter(layout.instance, 'avoid', [vm], hostOf[vm]!));
      if (!stuck.jams?.filter((ring) => ring.some(isSentElsewhere)).length) return;
      this.#consider((stuck = sequence(workshop.layout)));
    }
  }

  /** Forbids one move of each ring and solves again, trying the first member of each and then the last. */
  async #divert(start: Sequence, constraints: readonly Constraint[]): Promise<void> {
    const { instance } = this.#required;
    const queue: (readonly Constraint[])[] = [];
    const branch = ({ layout, deadlocks }: Sequence, under: readonly Constraint[]): void => {
      const rings = deadlocks.map((ring) => ring.filter(this.#hasChoice)).filter((ring) => ring.length > 0);
      const ban = (vm: number): Constraint => hostFilter(instance, 'avoid', [vm], layout.hostOf[vm]!);
      if (rings.length > 0) queue.push([...under, ...rings.map((ring) => ban(ring[0]!))]);
      if (rings.some((ring) => ring.length > 1)) queue.push([...under, ...rings.map((ring) => ban(ring.at(-1)!))]);
    };
    branch(start, constraints);
    for (let tried = 0; tried < Math.min(queue.length, PLACEMENTS_TRIED) && this.#isOpen; tried++) {
      if (this.#best && (tried + 1) * instance.vms.length > WORK_FOR_SHORTER_ROUTES) return;
      const found = await this.#solveUnder(queue[tried]!);
      if (found) branch(found, queue[tried]!);
    }
  }

  #tryOtherPlacements(): void {
    const { instance } = this.#required;
    const tries = Math.min(OTHER_PLACEMENTS, WORK_FOR_OTHER_PLACEMENTS / instance.vms.length);
    // A tiny fleet has every order tried instead.
    for (
      let variant = 1;
      variant <= tries && instance.vms.length > TINY_VMS && !this.#best && this.#isOpen;
      variant++
    ) {
      const layout = anotherLayout(this.#latest.layout, variant, this.#watcher);
      if (layout) this.#consider(sequence(layout));
    }
  }

  /** A soft rule must not stand between the fleet and a plan: first those go that the stuck moves would mend, then all. */
  async #giveUpSoftRules(): Promise<void> {
    const { instance, scope } = this.#required;
    const now = new Layout(instance, instance.home);
    let kept = instance.constraints;
    let stuck = this.#latest;
    for (let tried = 1; !this.#best && kept.length > scope.constraints.length; tried++) {
      const ring = new Set(stuck.deadlocks.at(-1));
      const without = (isDropped: (offenders: number[]) => boolean): readonly Constraint[] =>
        kept.filter((one) => isRequired(one) || !isDropped(now.offenders(one)));
      const choices = [
        ...(tried < PLACEMENTS_TRIED ? [without((offenders) => offenders.some((vm) => ring.has(vm)))] : []),
        without((offenders) => offenders.length > 0),
      ];
      kept = choices.find((fewer) => fewer.length < kept.length) ?? scope.constraints;
      const found = await this.#solveUnder(kept);
      if (!found) return;
      if (!found.route) await this.#divert(found, kept);
      stuck = found;
    }
  }
}
