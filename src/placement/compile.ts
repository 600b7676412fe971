import {
  amountOf,
  dimensionsOf,
  isReachable,
  roomOf,
  type Fleet,
  type GoalRule,
  type Relation,
  type Rule,
  type Size,
  type Snapshot,
  type Vm,
} from '../fleet/index.js';
import { groupBy, sumOf } from '../collections/index.js';
import { NOWHERE, type Cause, type Constraint, type Domains, type Instance } from './instance.js';

type RelationOf = (rule: GoalRule) => Relation;

const indexOf = (names: Iterable<string>): Map<string, number> => new Map([...names].map((name, i) => [name, i]));

function flatten(sizes: readonly Size[], dimensions: readonly string[]): Float64Array {
  const amounts = new Float64Array(sizes.length * dimensions.length);
  let at = 0;
  for (const size of sizes) for (const dimension of dimensions) amounts[at++] = amountOf(size, dimension);
  return amounts;
}

/**
 * Compiles the placement of `vms`, which are some or all of the fleet's. A VM on an unreachable host stays as it is:
 * it still counts against the other VMs, but a breach that only its own move could mend is excused.
 */
export function compile(fleet: Fleet, snapshot: Snapshot, vms: readonly Vm[], relationOf: RelationOf): Instance {
  const hosts = [...fleet.hosts.values()];
  const hostIndex = indexOf(fleet.hosts.keys());
  const seen = vms.map((vm) => snapshot.vms.get(vm.name));
  const home = Int32Array.from(seen, (vm) => (vm ? hostIndex.get(vm.host)! : NOWHERE));
  const frozen = seen.map((vm) => vm !== undefined && !isReachable(snapshot, vm.host));
  const presentSizes = vms.map((vm, v) => seen[v]?.size ?? vm.size);
  const wantedSizes = vms.map((vm, v) => (frozen[v] ? presentSizes[v]! : vm.size));
  const dimensions = dimensionsOf([...wantedSizes, ...presentSizes]);
  const frozenOn = groupBy(vms.keys(), (v) => (frozen[v] ? home[v] : undefined));

  const room = new Float64Array(hosts.length * dimensions.length);
  const taken = new Float64Array(room.length);
  const foreign = new Int32Array(hosts.length);
  hosts.forEach((host, h) => {
    const others = snapshot.hosts.get(host.name)?.foreign ?? [];
    foreign[h] = others.length;
    dimensions.forEach((dimension, d) => {
      const at = h * dimensions.length + d;
      const stuck = sumOf(frozenOn.get(h) ?? [], (v) => amountOf(presentSizes[v]!, dimension));
      taken[at] = sumOf(others, (other) => amountOf(other.size, dimension));
      room[at] = Math.max(stuck, roomOf(host, snapshot, dimension) - taken[at]);
    });
  });

  const constraints: Constraint[] = [];
  const pin = (cause: Cause, pinned: readonly number[], allowed: readonly number[]): void => {
    constraints.push({ type: 'pin', cause, priority: 'required', vms: pinned, hosts: new Set(allowed) });
  };
  const limit = (cause: Cause, host: number, max: number): void => {
    constraints.push({ type: 'limit', cause, priority: 'required', vms: [], hosts: new Set([host]), max });
  };
  hosts.forEach(({ name, maintenance }, h) => {
    if (!isReachable(snapshot, name)) {
      const cause: Cause = { kind: 'unreachable', host: name };
      const staying = frozenOn.get(h) ?? [];
      pin(cause, staying, [h]);
      limit(cause, h, staying.length + foreign[h]!);
    } else if (maintenance) limit({ kind: 'maintenance', host: name }, h, 0);
  });
  vms.forEach(({ name, host, movable }, v) => {
    if (frozen[v]) return;
    if (host !== undefined) pin({ kind: 'pinned', vm: name, host }, [v], [hostIndex.get(host)!]);
    if (!movable && seen[v]) pin({ kind: 'unmovable', vm: name, host: seen[v].host }, [v], [home[v]!]);
  });
  if (fleet.providers.size > 1) {
    const hostsOf = groupBy(hosts.keys(), (h) => hosts[h]!.provider);
    for (const [provider, own] of groupBy(vms.keys(), (v) => (frozen[v] ? undefined : vms[v]!.provider)))
      pin({ kind: 'provider', provider }, own, hostsOf.get(provider) ?? []);
  }
  const compileRule = ruleCompiler(
    fleet,
    snapshot,
    indexOf(vms.map((vm) => vm.name)),
    hostIndex,
    (v) => (frozen[v] ? home[v] : undefined),
    relationOf,
  );
  for (const rule of fleet.rules.values()) constraints.push(compileRule(rule));

  return {
    hosts: hosts.map((host) => host.name),
    vms: vms.map((vm) => vm.name),
    dimensions,
    room,
    taken,
    foreign,
    demand: flatten(wantedSizes, dimensions),
    present: flatten(presentSizes, dimensions),
    home,
    constraints,
    pack: fleet.strategy === 'pack',
  };
}

function domainsBy(fleet: Fleet, label: string | undefined): Domains {
  const values = [...fleet.hosts.values()].map((host) => (label === undefined ? host.name : host.labels.get(label)));
  const index = indexOf(new Set(values.filter((value) => value !== undefined)));
  const of = Int32Array.from(values, (value) => (value === undefined ? NOWHERE : index.get(value)!));
  return { label, of };
}

function ruleCompiler(
  fleet: Fleet,
  snapshot: Snapshot,
  vmIndex: ReadonlyMap<string, number>,
  hostIndex: ReadonlyMap<string, number>,
  frozenOn: (vm: number) => number | undefined,
  relationOf: RelationOf,
): (rule: Rule) => Constraint {
  const knownDomains = new Map<string | undefined, Domains>();
  const domains = (label: string | undefined): Domains => {
    if (!knownDomains.has(label)) knownDomains.set(label, domainsBy(fleet, label));
    return knownDomains.get(label)!;
  };
  const members = (names: readonly string[]): number[] =>
    names.map((name) => vmIndex.get(name)).filter((v) => v !== undefined);
  const live = (names: readonly string[]): number[] => members(names).filter((v) => frozenOn(v) === undefined);
  const frozenByDomain = (names: readonly string[], label: string | undefined): [number, number[]][] => [
    ...groupBy(members(names), (v) => domains(label).of[frozenOn(v) ?? NOWHERE]),
  ];
  const hosts = (names: readonly string[]): Set<number> => new Set(names.map((name) => hostIndex.get(name)!));

  return (rule) => {
    const { priority } = rule;
    const cause: Cause = { kind: 'rule', rule: rule.name };
    switch (rule.type) {
      case 'spread': {
        const { max, across } = rule;
        const counted = frozenByDomain(rule.vms, across).flatMap(([domain, vms]) =>
          domain === NOWHERE ? [] : vms.slice(0, max),
        );
        return { type: 'spread', cause, priority, vms: [...live(rule.vms), ...counted], domains: domains(across), max };
      }
      case 'colocate': {
        const [anchor, rival] = frozenByDomain(rule.vms, rule.within);
        const counted = anchor && !rival && anchor[0] !== NOWHERE ? anchor[1] : [];
        return {
          type: 'colocate',
          cause,
          priority,
          vms: [...live(rule.vms), ...counted],
          domains: domains(rule.within),
        };
      }
      case 'pin':
      case 'avoid':
        return { type: rule.type, cause, priority, vms: live(rule.vms), hosts: hosts(rule.hosts) };
      case 'limit': {
        const reachable = hosts(rule.hosts.filter((host) => isReachable(snapshot, host)));
        return { type: 'limit', cause, priority, vms: [], hosts: reachable, max: rule.max };
      }
      case 'constraint': {
        const relation = relationOf(rule);
        return { type: 'relation', cause, priority, vms: members(relation.vms), relation };
      }
      case 'isolate':
      case 'separate': {
        const groups = rule.type === 'isolate' ? [rule.vms] : rule.groups;
        const sides = new Map(groups.flatMap((group, side) => live(group).map((v) => [v, side] as const)));
        return { type: 'apart', cause, priority, vms: [...sides.keys()], sides, exclusive: rule.type === 'isolate' };
      }
    }
  };
}
