import type { Supervisor } from '../effort.js';
import { fitsExactSolver, refuteExactly } from '../exact/index.js';
import { isRequired, wholeOf, type Constraint, type Instance, type Scope } from '../instance.js';
import { refuteRelations } from '../relations/proofs.js';
import { repairWithRelations } from '../relations/repair.js';
import { Units } from '../units.js';
import { firstRefutation, type Refutation } from './counting.js';

type Refuter = (scope: Scope) => Refutation | undefined | Promise<Refutation | undefined>;

/** In simplex iterations. Past this, a prover only counts. */
const EXACT_WORK = 30_000;
const WORK_PER_CALL = 50;

const isRule = (constraint: Constraint): boolean => constraint.cause.kind === 'rule';

/** Proves scopes impossible, and cuts such proofs down to the few things that matter. */
export class Prover {
  #work = EXACT_WORK;
  /** A part of a proof may take as much search as the whole did. */
  #round = 0;

  constructor(
    private readonly instance: Instance,
    private readonly supervisor: Supervisor,
  ) {}

  get hasTime(): boolean {
    return this.supervisor.secondsLeft() > 0;
  }

  readonly #count = (scope: Scope): Refutation | undefined => firstRefutation(new Units(this.instance, scope));

  /** Undefined if there is a placement, or if nothing could be proved. */
  readonly refute = async (scope: Scope): Promise<Refutation | undefined> => {
    const { instance, supervisor } = this;
    const units = new Units(instance, scope);
    const plain = firstRefutation(units) ?? refuteRelations(units, this.#round, supervisor)[0];
    if (plain) return plain;
    if (this.#work <= 0 || !this.hasTime || !fitsExactSolver(instance, scope)) return undefined;
    if (repairWithRelations(units, 0, supervisor).layout) return undefined;
    const { refuted, work } = await refuteExactly(instance, scope, supervisor);
    this.#work -= work + WORK_PER_CALL;
    return refuted ? scope : undefined;
  };

  /** Looks for a proof among the `count` VMs that search found hardest, and those pinned in their way. */
  refuteAround(troubled: readonly number[], count: number, units: Units): Promise<Refutation | undefined> {
    const focus = new Set(troubled.slice(0, count).flatMap((vm) => units.unitOf[vm]!.vms));
    const pinned = units.all.filter((unit) => units.soleHost(unit) !== undefined);
    const related = new Set([...focus].flatMap((vm) => units.unitOf[vm]!.constraints));
    const near = new Set([...focus].flatMap((vm) => units.candidates(units.unitOf[vm]!)));
    const underSameRules = pinned.filter((unit) => unit.constraints.some((constraint) => related.has(constraint)));
    const inTheWay = pinned.filter((unit) => near.has(units.soleHost(unit)!));
    for (const unit of [...underSameRules, ...inTheWay].slice(0, count * 2)) for (const vm of unit.vms) focus.add(vm);
    return this.refute(restricted({ vms: [...focus].sort((a, b) => a - b), constraints: units.scope.constraints }));
  }

  /** Drops the constraints that the proof can do without: soft ones first, in case the required ones suffice. */
  async tighten(refutation: Refutation): Promise<Refutation> {
    const refute = refutation.argument === undefined ? this.refute : this.#count;
    this.#round = Math.max(this.#round, refutation.round ?? 0);
    let proof = refutation;
    for (const isDue of [(one: Constraint) => !isRequired(one), isRule, (one: Constraint) => !isRule(one)])
      proof = await this.#dropConstraints(proof, isDue, refute);
    return proof;
  }

  /** Names a rule only if the others could hold without it in the fleet as it is, and then as little else as it can. */
  async minimise(refutation: Refutation): Promise<Refutation> {
    const { instance } = this;
    let proof = await this.tighten(refutation);
    const whole = wholeOf(instance);
    const members = new Set([...proof.vms, ...proof.constraints.flatMap((constraint) => constraint.vms)]);
    const vms = fitsExactSolver(instance, whole) ? whole.vms : [...members].sort((a, b) => a - b);
    const facts = instance.constraints.filter((one) => !isRule(one));
    proof = await this.#dropConstraints(proof, isRule, ({ constraints }) =>
      this.refute(restricted({ vms, constraints: [...facts, ...constraints.filter(isRule)] })),
    );
    proof = await this.#dropConstraints(
      proof,
      (one) => !isRule(one),
      ({ constraints }) => this.refute({ vms, constraints }),
    );
    if (proof.argument !== undefined) return proof;
    const { constraints } = proof;
    return this.#drop(
      proof,
      proof.vms,
      (_, kept) => this.refute({ vms: kept, constraints }),
      (found) => found.vms,
    );
  }

  #dropConstraints(
    proof: Refutation,
    isDue: (constraint: Constraint) => boolean,
    refute: Refuter,
  ): Promise<Refutation> {
    const due = proof.constraints.filter(isDue);
    return this.#drop(
      proof,
      due,
      ({ vms }, constraints) => refute({ vms, constraints }),
      (found) => found.constraints,
    );
  }

  /** Drops the candidates in ever smaller batches. Only a new proof drops any, so the result is always proved. */
  async #drop<Item>(
    refutation: Refutation,
    candidates: readonly Item[],
    refute: (proof: Refutation, kept: Item[]) => ReturnType<Refuter>,
    itemsOf: (proof: Refutation) => readonly Item[],
  ): Promise<Refutation> {
    let proof = refutation;
    const batches = [candidates];
    for (let batch; (batch = batches.pop()) && this.hasTime;) {
      const dropped = new Set(batch);
      const kept = itemsOf(proof).filter((item) => !dropped.has(item));
      if (kept.length === itemsOf(proof).length) continue;
      const smaller = await refute(proof, kept);
      if (smaller) proof = smaller;
      else if (batch.length > 1) batches.push(batch.slice(batch.length >> 1), batch.slice(0, batch.length >> 1));
    }
    return proof;
  }
}

/** Without the constraints that have nothing to say about the scope's VMs. */
function restricted({ vms, constraints }: Scope): Scope {
  const inScope = new Set(vms);
  const matters = (constraint: Constraint): boolean =>
    constraint.type === 'limit' || constraint.vms.some((vm) => inScope.has(vm));
  return { vms, constraints: constraints.filter(matters) };
}
