import { counted, listed, quoted } from '../../diagnostics/index.js';
import { formatAmount } from '../../fleet/index.js';
import type { Constraint, Domains, Scope } from '../instance.js';
import type { Unit } from '../unit.js';
import type { Units } from '../units.js';

/** A scope that has no placement. */
export interface Refutation extends Scope {
  /** With figures, where counting is the proof. */
  readonly argument?: string | undefined;
  /** Larger or further hosts would help. */
  readonly wantsRoom?: boolean | undefined;
  /** The kind of counting that found it, which is the quickest way to try a part of it. */
  readonly count?: Count;
  /** The round of search that it took, where a search of relations is the proof. */
  readonly round?: number;
}

/** A kind of proof that needs no search. */
export type Count = (units: Units) => Generator<Refutation>;

/** The units, with all that bears on them while they keep to the `hosts`. */
export function scopeAround(units: Units, among: Iterable<Unit>, hosts = units.everyHost): Scope {
  const all = new Set(among);
  for (const group of new Set([...all].flatMap((unit) => unit.groups))) for (const unit of group.members) all.add(unit);
  const isEverywhere = hosts === units.everyHost || [...all].some((unit) => unit.groups.length > 0);
  const limits = isEverywhere ? units.limits : units.limits.filter((one) => hosts.some((host) => one.hosts.has(host)));
  const constraints = new Set<Constraint>();
  const vms: number[] = [];
  for (const unit of all) {
    for (const vm of unit.vms) vms.push(vm);
    for (const constraint of unit.constraints) constraints.add(constraint);
  }
  return { vms, constraints: [...limits, ...constraints] };
}

export function namesOf({ instance }: Units, among: Iterable<Unit>): string {
  return listed([...new Set(among)].flatMap((unit) => unit.vms.map((vm) => quoted(instance.vms[vm]!))));
}

export function ruleName({ cause }: Constraint): string {
  return cause.kind === 'rule' ? quoted(cause.rule) : 'a rule';
}

/** The last dimension counts places for VMs. */
export function amountIn({ instance }: Units, dimension: number, amount: number): string {
  const name = instance.dimensions[dimension];
  return name === undefined ? counted(amount, 'place') : formatAmount(name, amount);
}

const hasPlainPlural = (label: string): boolean => /^[a-z]{2,}$/.test(label) && !/(s|x|z|ch|sh|[^aeiou]y)$/.test(label);

/** "rack", or "value of `chassis`". */
export function domainNoun({ label = 'host' }: Domains): string {
  return hasPlainPlural(label) ? label : `value of ${quoted(label)}`;
}

/** "3 racks", or "3 values of `chassis`". */
export function countedDomains(count: number, { label = 'host' }: Domains): string {
  return hasPlainPlural(label) ? counted(count, label) : `${counted(count, 'value')} of ${quoted(label)}`;
}
