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
import { append, groupBy, sumOf } from '../collections/index.js';
import { NOWHERE, type Cause, type Constraint, type Domains, type Instance } from './instance.js';

type RelationOf = (rule: GoalRule) => Relation;

function indexOf(names: readonly string[]): Map<string, number> {
  const index = new Map<string, number>();
  for (let at = 0; at < names.length; at++) index.set(names[at]!, at);
  return index;
}

function flatten(sizes: readonly Size[], dimensions: readonly string[]): Float64Array {
  const width = dimensions.length;
  const amounts = new Float64Array(sizes.length * width);
  for (let vm = 0; vm < sizes.length; vm++)
    for (let d = 0; d < width; d++) amounts[vm * width + d] = amountOf(sizes[vm]!, dimensions[d]!);
  return amounts;
}

interface ShapeTree {
  readonly branches: Map<number, ShapeTree>;
  shape: Float64Array | undefined;
}

function shapesOf(demand: Float64Array, width: number): Float64Array[] {
  const root: ShapeTree = { branches: new Map(), shape: undefined };
  const shapes: Float64Array[] = [];
  for (let start = 0; start < demand.length; start += width) {
    let node = root;
    for (let at = start; at < start + width; at++) {
      let next = node.branches.get(demand[at]!);
      if (!next) node.branches.set(demand[at]!, (next = { branches: new Map(), shape: undefined }));
      node = next;
    }
    shapes.push((node.shape ??= Float64Array.of(...demand.subarray(start, start + width), 1)));
  }
  return shapes;
}

/**
 * Compiles the placement of `vms`, which are some or all of the fleet's. A VM on an unreachable host stays as it is:
 * it still counts against the other VMs, but a breach that only its own move could mend is excused.
 */
export function compile(fleet: Fleet, snapshot: Snapshot, vms: readonly Vm[], relationOf: RelationOf): Instance {
  const hosts = [...fleet.hosts.values()];
  const [hostNames, vmNames] = [hosts.map((host) => host.name), vms.map((vm) => vm.name)];
  const hostIndex = indexOf(hostNames);
  const reachable = hostNames.map((name) => isReachable(snapshot, name));
  const home = new Int32Array(vms.length).fill(NOWHERE);
  const frozen = new Uint8Array(vms.length);
  const frozenOn = new Map<number, number[]>();
  const presentSizes = vms.map((vm, v) => {
    const seen = snapshot.vms.get(vm.name);
    if (!seen) return vm.size;
    home[v] = hostIndex.get(seen.host)!;
    if (reachable[home[v]]) return seen.size;
    frozen[v] = 1;
    append(frozenOn, home[v], v);
    return seen.size;
  });
  const wantedSizes = vms.map((vm, v) => (frozen[v] ? presentSizes[v]! : vm.size));
  const dimensions = dimensionsOf(wantedSizes.concat(presentSizes));

  const room = new Float64Array(hosts.length * dimensions.length);
  const taken = new Float64Array(room.length);
  const foreign = new Int32Array(hosts.length);
  hosts.forEach((host, h) => {
    const others = snapshot.hosts.get(host.name)?.foreign ?? [];
    foreign[h] = others.length;
    for (let d = 0, at = h * dimensions.length; d < dimensions.length; d++, at++) {
      const dimension = dimensions[d]!;
      const stuck = reachable[h] ? 0 : sumOf(frozenOn.get(h) ?? [], (v) => amountOf(presentSizes[v]!, dimension));
      if (others.length > 0) taken[at] = sumOf(others, (other) => amountOf(other.size, dimension));
      room[at] = Math.max(stuck, roomOf(host, snapshot, dimension) - taken[at]!);
    }
  });

  const constraints: Constraint[] = [];
  const pin = (cause: Cause, pinned: readonly number[], allowed: readonly number[]): void => {
    constraints.push({ type: 'pin', cause, priority: 'required', vms: pinned, hosts: new Set(allowed) });
  };
  const limit = (cause: Cause, host: number, max: number): void => {
    constraints.push({ type: 'limit', cause, priority: 'required', vms: [], hosts: new Set([host]), max });
  };
  hosts.forEach(({ name, maintenance }, h) => {
    if (!reachable[h]) {
      const cause: Cause = { kind: 'unreachable', host: name };
      const staying = frozenOn.get(h) ?? [];
      pin(cause, staying, [h]);
      limit(cause, h, staying.length + foreign[h]!);
    } else if (maintenance) limit({ kind: 'maintenance', host: name }, h, 0);
  });
  vms.forEach(({ name, host, movable }, v) => {
    if (frozen[v]) return;
    if (host !== undefined) pin({ kind: 'pinned', vm: name, host }, [v], [hostIndex.get(host)!]);
    if (!movable && home[v] !== NOWHERE)
      pin({ kind: 'unmovable', vm: name, host: hostNames[home[v]!]! }, [v], [home[v]!]);
  });
  if (fleet.providers.size > 1) {
    const hostsOf = groupBy(hosts.keys(), (h) => hosts[h]!.provider);
    for (const [provider, own] of groupBy(vms.keys(), (v) => (frozen[v] ? undefined : vms[v]!.provider)))
      pin({ kind: 'provider', provider }, own, hostsOf.get(provider) ?? []);
  }
  const compileRule = ruleCompiler(
    fleet,
    snapshot,
    indexOf(fleet.rules.size > 0 ? vmNames : []),
    hostIndex,
    frozenOn.size > 0 ? (v) => (frozen[v] ? home[v] : undefined) : undefined,
    relationOf,
  );
  for (const rule of fleet.rules.values()) constraints.push(compileRule(rule));

  const demand = flatten(wantedSizes, dimensions);
  return {
    hosts: hostNames,
    vms: vmNames,
    dimensions,
    room,
    taken,
    foreign,
    demand,
    present: flatten(presentSizes, dimensions),
    shapes: shapesOf(demand, dimensions.length),
    home,
    constraints,
    pack: fleet.strategy === 'pack',
  };
}

function domainsBy(fleet: Fleet, label: string | undefined): Domains {
  const values = [...fleet.hosts.values()].map((host) => (label === undefined ? host.name : host.labels.get(label)));
  const byName = groupBy(values.keys(), (host) => values[host]);
  const hosts = [...byName.values()];
  const of = new Int32Array(values.length).fill(NOWHERE);
  hosts.forEach((own, domain) => own.forEach((host) => (of[host] = domain)));
  return { label, of, names: [...byName.keys()], hosts };
}

function ruleCompiler(
  fleet: Fleet,
  snapshot: Snapshot,
  vmIndex: ReadonlyMap<string, number>,
  hostIndex: ReadonlyMap<string, number>,
  frozenOn: ((vm: number) => number | undefined) | undefined,
  relationOf: RelationOf,
): (rule: Rule) => Constraint {
  const knownDomains = new Map<string | undefined, Domains>();
  const domains = (label: string | undefined): Domains => {
    if (!knownDomains.has(label)) knownDomains.set(label, domainsBy(fleet, label));
    return knownDomains.get(label)!;
  };
  const members = (names: readonly string[]): number[] => {
    const found = [];
    for (const name of names) {
      const v = vmIndex.get(name);
      if (v !== undefined) found.push(v);
    }
    return found;
  };
  const live = (names: readonly string[]): number[] =>
    frozenOn ? members(names).filter((v) => frozenOn(v) === undefined) : members(names);
  const frozenByDomain = (names: readonly string[], label: string | undefined): [number, number[]][] =>
    frozenOn ? [...groupBy(members(names), (v) => domains(label).of[frozenOn(v) ?? NOWHERE])] : [];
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
        return { type: 'spread', cause, priority, vms: live(rule.vms).concat(counted), domains: domains(across), max };
      }
      case 'colocate': {
        const [anchor, rival] = frozenByDomain(rule.vms, rule.within);
        const counted = anchor && !rival && anchor[0] !== NOWHERE ? anchor[1] : [];
        return {
          type: 'colocate',
          cause,
          priority,
          vms: live(rule.vms).concat(counted),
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
