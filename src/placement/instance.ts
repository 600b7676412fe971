import { range } from '../collections/index.js';
import type { Priority, Relation } from '../fleet/index.js';

/** Stands for the host of a VM that has none, and for the domain of a host that lacks the label. */
export const NOWHERE = -1;

/** Why a constraint exists: a rule, or a fact of the fleet that binds like one. */
export type Cause =
  | { readonly kind: 'rule'; readonly rule: string }
  | { readonly kind: 'maintenance' | 'unreachable'; readonly host: string }
  | { readonly kind: 'pinned' | 'unmovable'; readonly vm: string; readonly host: string }
  | { readonly kind: 'provider'; readonly provider: string };

/** What a spread or colocate rule counts by: hosts, or the values of a label. */
export interface Domains {
  readonly label: string | undefined;
  /** By host. */
  readonly of: Int32Array;
  /** By domain: the label's value, or the host's name. */
  readonly names: readonly string[];
  /** By domain. */
  readonly hosts: readonly (readonly number[])[];
}

interface Common {
  readonly cause: Cause;
  readonly priority: Priority;
  readonly vms: readonly number[];
}

export type Spread = Common & { readonly type: 'spread'; readonly domains: Domains; readonly max: number };
export type Colocate = Common & { readonly type: 'colocate'; readonly domains: Domains };
export type HostFilter = Common & { readonly type: 'pin' | 'avoid'; readonly hosts: ReadonlySet<number> };
export type Limit = Common & { readonly type: 'limit'; readonly hosts: ReadonlySet<number>; readonly max: number };
/** VMs of different sides share no host. If `exclusive`, all other VMs are a side too. */
export type Apart = Common & {
  readonly type: 'apart';
  readonly sides: ReadonlyMap<number, number>;
  readonly exclusive: boolean;
};
/** `vms` are the relation's members. Only `relations/` keeps it: to all other search and proof it allows everything. */
export type Relational = Common & { readonly type: 'relation'; readonly relation: Relation };
export type Constraint = Spread | Colocate | HostFilter | Limit | Apart | Relational;

/** A fleet as numbers. Amounts are laid out as `index * dimensions.length + dimension`. */
export interface Instance {
  readonly hosts: readonly string[];
  readonly vms: readonly string[];
  readonly dimensions: readonly string[];
  /** What our VMs may take. */
  readonly room: Float64Array;
  /** What foreign VMs have taken. */
  readonly taken: Float64Array;
  /** The number of foreign VMs, by host. */
  readonly foreign: Int32Array;
  /** Each VM's size at the end. */
  readonly demand: Float64Array;
  /** Each VM's size now; for a new VM, its demand. */
  readonly present: Float64Array;
  /** By VM: its demand, and last a 1 for the place that it takes. VMs of one size share one array. */
  readonly shapes: readonly Float64Array[];
  /** Where each VM is now. */
  readonly home: Int32Array;
  readonly constraints: readonly Constraint[];
  readonly pack: boolean;
}

/** Part of an instance. Leaving out VMs or constraints only makes it easier, so what a part rules out is ruled out. */
export interface Scope {
  readonly vms: readonly number[];
  readonly constraints: readonly Constraint[];
}

const MEMORY = 1;
const OUTSIDERS = -1;

export function wholeOf(instance: Instance, constraints = instance.constraints): Scope {
  return { vms: range(instance.vms.length), constraints };
}

/** Without the constraints that have nothing to say about the scope's VMs. */
export function restricted({ vms, constraints }: Scope): Scope {
  const inScope = new Set(vms);
  const matters = (constraint: Constraint): boolean =>
    constraint.type === 'limit' || constraint.vms.some((vm) => inScope.has(vm));
  return { vms, constraints: constraints.filter(matters) };
}

export function isRequired(constraint: Constraint): boolean {
  return constraint.priority === 'required';
}

export function isRule({ cause }: Constraint): boolean {
  return cause.kind === 'rule';
}

/** What a migration of the VM has to carry: a VM shrinks before it moves, and grows after. */
export function movedMemory({ demand, present, dimensions }: Instance, vm: number): number {
  const at = vm * dimensions.length + MEMORY;
  return Math.min(demand[at]!, present[at]!);
}

/** Whether a member may be on the host, wherever the other VMs are. */
export function admits(instance: Instance, constraint: Constraint, host: number): boolean {
  switch (constraint.type) {
    case 'pin':
      return constraint.hosts.has(host);
    case 'avoid':
      return !constraint.hosts.has(host);
    case 'spread':
    case 'colocate':
      return constraint.domains.of[host] !== NOWHERE;
    case 'apart':
      return !constraint.exclusive || instance.foreign[host] === 0;
    case 'limit':
    case 'relation':
      return true;
  }
}

export function sideOf(apart: Apart, vm: number): number | undefined {
  return apart.sides.get(vm) ?? (apart.exclusive ? OUTSIDERS : undefined);
}

/** How many of our VMs the limit leaves room for. */
export function slotsOn(instance: Instance, limit: Limit, host: number): number {
  return Math.max(0, limit.max - instance.foreign[host]!);
}
