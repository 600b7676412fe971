import { append, connectedSets, groupBy } from '../../collections/index.js';
import type { Relational, Scope } from '../instance.js';
import type { Unit } from '../unit.js';
import type { Units } from '../units.js';
import type { Allowance } from './allowance.js';

/** One that names a VM outside the scope is left out, which only makes the scope easier. */
export function relationsIn({ vms, constraints }: Scope): Relational[] {
  const relations = constraints.filter((constraint) => constraint.type === 'relation');
  if (relations.length === 0) return relations;
  const inScope = new Set(vms);
  return relations.filter((one) => one.vms.length > 0 && one.vms.every((vm) => inScope.has(vm)));
}

/** The scope's relations, in sets that share no unit. */
export function partiesOf(units: Units): Party[] {
  const relations = relationsIn(units.scope);
  const unitsOf = (relation: Relational): Unit[] => relation.vms.map((vm) => units.unitOf[vm]!);
  return connectedSets([...new Set(relations.flatMap(unitsOf))], relations.map(unitsOf)).map((members) => {
    const own = relations.filter((relation) => members.includes(units.unitOf[relation.vms[0]!]!));
    return new Party(members, own, units.instance.hosts.length, (unit, host) => units.allows(unit, host));
  });
}

export type Seats = ReadonlyMap<Unit, number>;

interface Role {
  readonly constraint: Relational;
  readonly member: number;
}

/** Units that relations tie together, some of them on hosts. It knows nothing of the other VMs. */
export class Party {
  readonly hostOf = new Map<Unit, number>();
  readonly #roles = new Map<Unit, Role[]>();
  readonly #unitOf: ReadonlyMap<number, Unit>;
  /** How often each unit has been at a dead end. The worst goes first, so that a search fails early. */
  readonly #failures = new Map<Unit, number>();
  readonly #seesSharing: boolean;
  #kinds: { readonly of: Int32Array; readonly hosts: readonly number[][] } | undefined;

  constructor(
    readonly members: readonly Unit[],
    readonly relations: readonly Relational[],
    private readonly hostCount: number,
    private readonly allows: (unit: Unit, host: number) => boolean,
  ) {
    this.#unitOf = new Map(members.flatMap((unit) => unit.vms.map((vm) => [vm, unit] as const)));
    for (const constraint of relations)
      constraint.vms.forEach((vm, member) => append(this.#roles, this.#unitOf.get(vm)!, { constraint, member }));
    this.#seesSharing = relations.some(({ relation }) => relation.seesSharing);
  }

  holdsOn(hostOf: Seats): boolean {
    return this.relations.every(({ relation, vms }) =>
      relation.holds(vms.map((vm) => hostOf.get(this.#unitOf.get(vm)!)!)),
    );
  }

  mayPlace(unit: Unit, host: number): boolean {
    for (const { constraint, member } of this.#roles.get(unit)!)
      if (!constraint.relation.mayPlace(member, host)) return false;
    return this.allows(unit, host);
  }

  /** Asks `then` once the relations know which hosts each unit is allowed on, so that they can count those. */
  confined(then: () => boolean): boolean {
    const roles = [...this.#roles].flatMap(([unit, own]) => own.map((role) => ({ unit, ...role })));
    const answers = roles.map(({ unit, constraint, member }) =>
      constraint.relation.confine(member, (host) => this.allows(unit, host)),
    );
    const answer = answers.every(Boolean) && then();
    for (const { constraint } of roles) constraint.relation.lift();
    return answer;
  }

  /** Asks `then` while the unit is on the host. Undefined if the relations refuse that. */
  with(unit: Unit, host: number, then: () => boolean): boolean | undefined {
    const roles = this.#roles.get(unit)!;
    const refuser = roles.findIndex(({ constraint, member }) => !constraint.relation.place(member, host));
    this.hostOf.set(unit, host);
    const answer = refuser < 0 ? then() : undefined;
    this.hostOf.delete(unit);
    for (const { constraint } of refuser < 0 ? roles : roles.slice(0, refuser + 1)) constraint.relation.lift();
    return answer;
  }

  /** The unit to place next, if any is left. */
  next(): Unit | undefined {
    let worst: Unit | undefined;
    for (const unit of this.members)
      if (!this.hostOf.has(unit) && (!worst || this.#failuresOf(unit) > this.#failuresOf(worst))) worst = unit;
    return worst;
  }

  blame(unit: Unit): void {
    this.#failures.set(unit, this.#failuresOf(unit) + 1);
  }

  #failuresOf(unit: Unit): number {
    return this.#failures.get(unit) ?? 0;
  }

  /** As things stand, `canBeCompleted` gives the same answer after a unit takes either of two hosts of one kind. */
  kindOf(host: number): number {
    return this.#isTaken(host) ? -1 - host : this.#hostKinds.of[host]!;
  }

  #isTaken(host: number): boolean {
    if (this.#seesSharing) for (const taken of this.hostOf.values()) if (taken === host) return true;
    return false;
  }

  get #hostKinds(): { readonly of: Int32Array; readonly hosts: readonly number[][] } {
    if (this.#kinds) return this.#kinds;
    const of = new Int32Array(this.hostCount);
    const traitsOf = (host: number): string =>
      this.relations.map(({ relation }) => `${relation.kinds[host]} `).join('') +
      this.members.map((unit) => Number(this.allows(unit, host))).join('');
    const hosts = [...groupBy(of.keys(), traitsOf).values()];
    hosts.forEach((alike, kind) => alike.forEach((host) => (of[host] = kind)));
    return (this.#kinds = { of, hosts });
  }

  /** Whether the relations could still hold, if there were room everywhere. False also when the allowance is spent. */
  canBeCompleted(allowance: Allowance): boolean {
    const unit = this.next();
    if (!unit) return true;
    const taken = new Set(this.#seesSharing ? this.hostOf.values() : []);
    const fresh = this.#hostKinds.hosts.map((alike) => alike.find((host) => !taken.has(host)));
    allowance.look(fresh.length);
    let isDeadEnd = true;
    for (const host of [...fresh, ...taken]) {
      if (host === undefined || !this.mayPlace(unit, host)) continue;
      if (!allowance.takeStep()) return false;
      const isComplete = this.with(unit, host, () => this.canBeCompleted(allowance));
      if (isComplete) return true;
      isDeadEnd &&= isComplete === undefined;
    }
    if (isDeadEnd) this.blame(unit);
    return false;
  }
}
