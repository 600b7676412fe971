import { allReachable, changedSettings, isReachable, sameSize, sortedNames } from '../fleet/index.js';
import type { Fleet, ObservedHost, ObservedVm, Snapshot, Vm } from '../fleet/index.js';
import { inDependencyOrder } from './dependency-order.js';
import type { Explanation } from './plan.js';

export interface Triage {
  /** To be placed: all of the model's, but for the new ones that are held. */
  readonly placed: readonly Vm[];
  /** To be deleted. */
  readonly unwanted: readonly string[];
  readonly held: readonly string[];
}

/** Sorts the VMs by what a plan can do about them. Unreachable is not absent. */
export function triage(fleet: Fleet, snapshot: Snapshot): Triage {
  const unwanted: string[] = [];
  snapshot.vms.forEach(({ host }, name) => {
    if (!fleet.vms.has(name) && isReachable(snapshot, host)) unwanted.push(name);
  });
  const declared = [...fleet.vms.values()];
  if (allReachable(snapshot)) return { placed: declared, unwanted: sortedNames(unwanted), held: [] };
  const heldBack = createsThatWait(fleet, snapshot);
  return {
    placed: declared.filter((vm) => !heldBack.has(vm.name)),
    unwanted: sortedNames(unwanted),
    held: sortedNames([...changesThatWait(fleet, snapshot), ...heldBack]),
  };
}

/** The VMs on unreachable hosts that need a step. */
function changesThatWait(fleet: Fleet, snapshot: Snapshot): string[] {
  const stuck = new Map([...snapshot.vms].filter(([, { host }]) => !isReachable(snapshot, host)));
  const misplaced = new Set<string>();
  for (const rule of fleet.rules.values()) {
    if (rule.type !== 'pin' && rule.type !== 'avoid') continue;
    const listed = new Set(rule.hosts);
    for (const name of rule.vms) {
      const host = stuck.get(name)?.host;
      if (host !== undefined && listed.has(host) !== (rule.type === 'pin')) misplaced.add(name);
    }
  }
  const needsStep = ([name, { host, size, running, unfinished }]: [string, ObservedVm]): boolean => {
    const vm = fleet.vms.get(name);
    if (!vm || !running || unfinished !== undefined || !sameSize(vm.size, size)) return true;
    return fleet.hosts.get(host)?.maintenance === true || (vm.host ?? host) !== host || misplaced.has(name);
  };
  return [...stuck].filter(needsStep).map(([name]) => name);
}

/** The missing VMs that an unreachable host may have. */
export function mayBeHidden(fleet: Fleet, snapshot: Snapshot): (vm: Vm) => boolean {
  const providersOf = (counts: (host: ObservedHost) => boolean | undefined): Set<string | undefined> =>
    new Set(
      [...snapshot.hosts].flatMap(([name, host]) =>
        !host.reachable && counts(host) ? [fleet.hosts.get(name)?.provider] : [],
      ),
    );
  const [withSilentHost, withUnseenHost] = [
    providersOf((host) => !host.assumedEmpty),
    providersOf((host) => host.neverSeen),
  ];
  const vanished = new Set(snapshot.vanished);
  // One that has left its host may have been moved, by hand, to a host that does not answer.
  return ({ name, provider }) =>
    !snapshot.vms.has(name) && (vanished.has(name) ? withSilentHost : withUnseenHost).has(provider);
}

/** The missing VMs that may be on an unreachable host or are pinned to one, and those that depend on them. */
function createsThatWait(fleet: Fleet, snapshot: Snapshot): Set<string> {
  const silentNames = new Set<string | undefined>(
    [...fleet.hosts.keys()].filter((host) => !isReachable(snapshot, host)),
  );
  const isHidden = mayBeHidden(fleet, snapshot);
  const mustWait = (vm: Vm): boolean => silentNames.has(vm.host) || isHidden(vm);
  const cannotStart = (name: string): boolean => {
    const seen = snapshot.vms.get(name);
    return seen?.running === false && silentNames.has(seen.host);
  };

  const held = new Set<string>();
  const missing = [...fleet.vms.keys()].filter((name) => !snapshot.vms.has(name));
  for (const name of inDependencyOrder(missing, (some) => fleet.vms.get(some)?.dependsOn ?? [])) {
    const vm = fleet.vms.get(name);
    if (vm && (mustWait(vm) || vm.dependsOn.some((other) => held.has(other) || cannotStart(other)))) held.add(name);
  }
  return held;
}

export function settingsToChange(vm: Vm, seen: ObservedVm): string[] {
  return seen.fingerprint ? changedSettings(seen.fingerprint, vm.settings) : [];
}

/** Undefined if the VM needs no `update` step. */
export function whyUpdate(vm: Vm, seen: ObservedVm, changed = settingsToChange(vm, seen)): Explanation | undefined {
  const all: Explanation[] = [];
  if (changed.length > 0) all.push({ reason: 'settings', because: `${changed.join(', ')} changed` });
  if (seen.unfinished !== undefined) all.push({ reason: 'incomplete', because: seen.unfinished });
  if (!seen.running) all.push({ reason: 'stopped', because: 'it has stopped' });
  if (seen.fingerprint && seen.protect !== vm.protect)
    all.push({ reason: 'protection', because: vm.protect ? 'now protected' : 'no longer protected' });
  return all[0] && { reason: all[0].reason, because: all.map(({ because }) => because).join('; ') };
}
