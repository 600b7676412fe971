import type { Supervisor } from '../effort.js';
import { refuteExactly } from '../exact/index.js';
import { outlineOf } from '../exact/outline.js';
import type { Instance, Scope } from '../instance.js';
import { refuteRelations } from '../relations/proofs.js';
import { repairWithRelations } from '../relations/repair.js';
import type { Unit } from '../unit.js';
import { Units } from '../units.js';
import { firstRefutation } from './counting.js';
import { scopeAround, type Count, type Refutation } from './refutation.js';

/** `possible` only if a placement was found. */
export type Verdict = Refutation | 'possible' | 'unknown';

/** In simplex iterations. Past this, a prover only counts. */
const EXACT_WORK = 60_000;
const WORK_PER_CALL = 50;
const HOSTS_PER_WORK = 10;
const FEW_HOSTS = 64;

/** Proves scopes impossible, by the cheapest means that will do. */
export class Prover {
  #work = EXACT_WORK;
  /** A part of a proof may take as much search as the whole did. */
  #round = 0;

  constructor(
    readonly instance: Instance,
    readonly supervisor: Supervisor,
  ) {}

  get hasTime(): boolean {
    return this.supervisor.secondsLeft() > 0;
  }

  get maySearch(): boolean {
    return this.#work > 0 && this.hasTime;
  }

  /** If the scope is too large for the exact solver, a placement is looked for only if it `wantsPlacement`. */
  async judge(scope: Scope, { wantsPlacement = false } = {}): Promise<Verdict> {
    const { instance, supervisor } = this;
    const units = new Units(instance, scope);
    const plain = firstRefutation(units) ?? refuteRelations(units, this.#round, supervisor)[0];
    if (plain) return plain;
    const outline = this.maySearch ? outlineOf(units) : undefined;
    this.#work -= instance.hosts.length / HOSTS_PER_WORK;
    if (!outline && !(wantsPlacement && this.hasTime)) return 'unknown';
    this.#work -= WORK_PER_CALL;
    if (repairWithRelations(units, 0, supervisor).layout) return 'possible';
    if (!outline) return 'unknown';
    const { status, work } = await refuteExactly(instance, outline, supervisor);
    this.#work -= work;
    return status === 'infeasible' ? scope : status === 'unknown' ? 'unknown' : 'possible';
  }

  /** Judges a part of a proof by the means that proved the whole. */
  async judgePart(whole: Refutation, part: Scope): Promise<Verdict> {
    this.#round = Math.max(this.#round, whole.round ?? 0);
    return whole.count ? this.count(part, whole.count) : this.judge(part);
  }

  /** By counting alone: of any kind, or of the one given. */
  count(scope: Scope, kind?: Count): Verdict {
    return firstRefutation(new Units(this.instance, scope), kind) ?? 'unknown';
  }

  /** Looks for a proof around the VM that search found hardest, and then around the hardest `count`. */
  async refuteAround(troubled: readonly number[], count: number, units: Units): Promise<Refutation | undefined> {
    const hardest = [...new Set(units.of(troubled))].slice(0, count);
    let tried = 0;
    for (const seeds of [hardest.slice(0, 1), hardest]) {
      const scope = scopeAround(units, withNeighbours(units, seeds, 2 * count));
      if (scope.vms.length === tried) continue;
      tried = scope.vms.length;
      const verdict = await this.judge({ ...scope, vms: scope.vms.toSorted((a, b) => a - b) });
      if (typeof verdict !== 'string') return verdict;
    }
    return undefined;
  }
}

/** Adds up to `count` units that rules tie to these, the nearest first, and as many that are pinned in their way. */
function withNeighbours(units: Units, seeds: readonly Unit[], count: number): Set<Unit> {
  const focus = new Set(seeds);
  const isConfined = (unit: Unit): boolean => units.candidates(unit) !== units.everyHost;
  for (const { constraints } of focus) {
    const mates = constraints
      .filter(({ type }) => type !== 'pin' && type !== 'avoid')
      .flatMap(({ vms }) => units.of(vms));
    for (const mate of [...mates.filter(isConfined), ...mates]) if (focus.size < seeds.length + count) focus.add(mate);
  }
  const lists = [...focus].map((unit) => units.candidates(unit)).filter((hosts) => hosts.length <= FEW_HOSTS);
  const near = new Set(lists.flat());
  const isInTheWay = (unit: Unit): boolean =>
    isConfined(unit) && !focus.has(unit) && units.candidates(unit).every((host) => near.has(host));
  for (const unit of near.size > 0 ? units.all.filter(isInTheWay).slice(0, count) : []) focus.add(unit);
  return focus;
}
