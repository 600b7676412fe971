import type { GoalRule, Rule } from '../../fleet/index.js';
import { relationOf } from '../../goals/index.js';
import type { World } from './world.js';

/** A breach that only a VM on an unreachable host could mend is excused. */
export function holds(rule: Rule, world: World): boolean {
  switch (rule.type) {
    case 'spread':
      return isSpread(rule, world);
    case 'colocate':
      return isColocated(rule, world);
    case 'pin':
    case 'avoid': {
      const listed = new Set(rule.hosts);
      return liveHostsOf(rule.vms, world).every((host) => listed.has(host) === (rule.type === 'pin'));
    }
    case 'constraint':
      return goalsHold(rule, world);
    case 'limit':
      return rule.hosts.every(
        (host) =>
          !world.isReachable(host) ||
          world.on(host).length <= rule.max ||
          world.on(host).every(({ vm }) => vm === undefined),
      );
    case 'isolate': {
      const members = new Set<string | undefined>(rule.vms);
      const used = new Set(liveHostsOf(rule.vms, world));
      return [...used].every((host) => world.on(host).every(({ vm }) => members.has(vm)));
    }
    case 'separate':
      return areSeparate(rule.groups, world);
  }
}

function liveHostsOf(vms: readonly string[], world: World): string[] {
  return world.hostsOf(vms).filter((host) => world.isReachable(host));
}

function isSpread({ vms, across, max }: Rule & { type: 'spread' }, world: World): boolean {
  const hosts = world.hostsOf(vms);
  const counts = new Map<string | undefined, number>();
  let isInDoubt = false;
  for (const host of hosts) {
    const domain = world.domainOf(across, host);
    const count = (counts.get(domain) ?? 0) + 1;
    counts.set(domain, count);
    if (domain === undefined || count > max) isInDoubt = true;
  }
  if (!isInDoubt) return true;
  return hosts.every((host) => {
    const domain = world.domainOf(across, host);
    return !world.isReachable(host) || (domain !== undefined && (counts.get(domain) ?? 0) <= max);
  });
}

function isColocated({ vms, within }: Rule & { type: 'colocate' }, world: World): boolean {
  const hosts = world.hostsOf(vms);
  const domains = hosts.map((host) => world.domainOf(within, host));
  if (domains.every((domain) => domain !== undefined && domain === domains[0])) return true;
  const live = new Set<string | undefined>();
  const stuck = new Set<string | undefined>();
  hosts.forEach((host, member) => (world.isReachable(host) ? live : stuck).add(domains[member]));
  if (live.has(undefined)) return false;
  if (stuck.size === 1 && !stuck.has(undefined)) for (const domain of stuck) live.add(domain);
  return live.size < 2;
}

function areSeparate(groups: readonly (readonly string[])[], world: World): boolean {
  const groupOn = new Map<string, number>();
  return groups.every((vms, group) =>
    liveHostsOf(vms, world).every((host) => {
      const other = groupOn.get(host) ?? group;
      groupOn.set(host, group);
      return other === group;
    }),
  );
}

const hostNumbers = new WeakMap<World, Map<string | undefined, number>>();

function goalsHold(rule: GoalRule, world: World): boolean {
  const { fleet, snapshot } = world;
  const numbers = hostNumbers.get(world) ?? new Map([...fleet.hosts.keys()].map((host, number) => [host, number]));
  hostNumbers.set(world, numbers);
  const hostOf = (vm: string): number => numbers.get(world.at(vm)?.host) ?? -1;
  const relation = relationOf(fleet, snapshot, rule, (vm) => hostOf(vm) >= 0);
  return relation.holds(relation.vms.map(hostOf));
}
