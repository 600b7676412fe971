// Makes a problem small enough for the exact solver by leaving out what is only a repeat.
import { groupBy, sumOf } from '../../collections/index.js';
import { movedMemory, NOWHERE, wholeOf, type Domains, type Instance, type Scope } from '../instance.js';
import type { Units } from '../units.js';

/** A scope with its VMs in kinds whose members no constraint tells apart, and the hosts that they are offered. */
export interface Outline extends Scope {
  readonly kinds: readonly (readonly number[])[];
  readonly hosts: readonly number[];
}

const MOST_CHOICES = 6000;
const MOST_KINDS = 300;

const mostKindsFor = (hosts: number): number => Math.min(MOST_KINDS, MOST_CHOICES / Math.max(1, hosts));

/** Undefined if there are more than `most`. */
function kindsOf(instance: Instance, { vms, constraints }: Scope, most: number): number[][] | undefined {
  const shapes = new Map<Float64Array, number>();
  for (const vm of vms) {
    if (!shapes.has(instance.shapes[vm]!)) shapes.set(instance.shapes[vm]!, shapes.size);
    if (shapes.size > most) return undefined;
  }
  const traits = new Map(vms.map((vm) => [vm, `${shapes.get(instance.shapes[vm]!)} ${movedMemory(instance, vm)}`]));
  constraints.forEach((constraint, index) => {
    const isPersonal = constraint.type === 'colocate' || constraint.type === 'relation';
    for (const vm of constraint.vms) {
      const role = isPersonal ? vm : constraint.type === 'apart' ? constraint.sides.get(vm) : 0;
      if (traits.has(vm)) traits.set(vm, `${traits.get(vm)} ${index}:${role}`);
    }
  });
  const kinds = groupBy(vms, (vm) => traits.get(vm));
  return kinds.size > most ? undefined : [...kinds.values()];
}

/** The whole instance, if it is small enough. */
export function wholeOutline(instance: Instance): Outline | undefined {
  const scope = wholeOf(instance);
  const kinds = kindsOf(instance, scope, mostKindsFor(instance.hosts.length));
  return kinds && { ...scope, kinds, hosts: [...instance.hosts.keys()] };
}

export function fitsExactSolver(instance: Instance): boolean {
  return wholeOutline(instance) !== undefined;
}

/** One that has a placement exactly if the units have one, if that is small enough. It says nothing of migrations. */
export function outlineOf(units: Units): Outline | undefined {
  const kinds = kindsOf(units.instance, units.scope, MOST_KINDS);
  const hosts = kinds && representativeHosts(units, kinds);
  return hosts && kinds.length <= mostKindsFor(hosts.length) ? { ...units.scope, kinds, hosts } : undefined;
}

/** n units use at most n hosts and n racks. So of hosts that they cannot tell apart n will do, and so for racks. */
function representativeHosts(units: Units, kinds: readonly (readonly number[])[]): number[] {
  const { all, width, room, scope } = units;
  const samples = kinds.map((kind) => units.unitOf[kind[0]!]!);
  const totals = all[0]?.demand.map((_, d) => sumOf(all, (unit) => unit.demand[d]!)) ?? [];
  const relations = scope.constraints.filter((constraint) => constraint.type === 'relation');
  const labels = [...new Set(scope.constraints.flatMap((one) => ('domains' in one ? one.domains : [])))].filter(
    ({ label }) => label !== undefined,
  );
  const traits = new Map<number, string>();
  for (const host of new Set([...new Set(samples.map((unit) => units.candidates(unit)))].flat())) {
    let own = '';
    for (const unit of samples) own += units.allows(unit, host) ? '1' : '0';
    if (!own.includes('1')) continue;
    for (let d = 0; d < width; d++) own += ` ${Math.min(totals[d]!, room[host * width + d]!)}`;
    for (const { relation } of relations) own += ` ${relation.kinds[host]}`;
    traits.set(host, own);
  }

  const describe = (host: number, by: readonly Domains[]): string =>
    `${traits.get(host)}/${by.map(({ of }) => of[host]).join()}`;
  const firstOfEach = <Item>(items: Iterable<Item>, kindOf: (item: Item) => string): Item[] =>
    [...groupBy(items, kindOf).values()].flatMap((alike) => alike.slice(0, all.length));
  let hosts = firstOfEach(traits.keys(), (host) => describe(host, labels));
  for (const domains of labels) {
    const others = labels.filter((one) => one !== domains);
    const byDomain = groupBy(hosts, (host) => domains.of[host]);
    const kindOf = ([domain, own]: [number, number[]]): string =>
      domain === NOWHERE
        ? ''
        : own
            .map((host) => describe(host, others))
            .sort()
            .join(';');
    hosts = firstOfEach(byDomain, kindOf).flatMap(([, own]) => own);
  }
  return hosts.sort((a, b) => a - b);
}
