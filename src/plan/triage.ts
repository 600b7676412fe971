import { changedSettings, isReachable, sameSize, sortedNames } from '../fleet/index.js';
import type { Fleet, Host, ObservedVm, Snapshot, Vm } from '../fleet/index.js';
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
  const held = new Set<string>();
  const unwanted: string[] = [];
  for (const [name, seen] of snapshot.vms) {
    const vm = fleet.vms.get(name);
    if (isReachable(snapshot, seen.host)) {
      if (!vm) unwanted.push(name);
    } else if (!vm || !sameSize(vm.size, seen.size) || mustLeave(fleet, vm, seen)) held.add(name);
  }

  const silent = [...fleet.hosts.values()].filter((host) => !isReachable(snapshot, host.name));
  const vanished = new Set(snapshot.vanished);
  // One that has left its host may have been moved, by hand, to a host that does not answer.
  const mayBeOn = (vm: Vm, host: Host): boolean =>
    host.provider === vm.provider && (vanished.has(vm.name) || snapshot.hosts.get(host.name)?.neverSeen === true);
  const mustWait = (vm: Vm): boolean => silent.some((host) => host.name === vm.host || mayBeOn(vm, host));
  const missing = silent.length === 0 ? [] : [...fleet.vms.keys()].filter((name) => !snapshot.vms.has(name));
  const isHeldBack = (name: string): boolean => held.has(name) && !snapshot.vms.has(name);
  for (const name of inDependencyOrder(missing, (some) => fleet.vms.get(some)?.dependsOn ?? [])) {
    const vm = fleet.vms.get(name);
    if (vm && (mustWait(vm) || vm.dependsOn.some(isHeldBack))) held.add(name);
  }
  return {
    placed: [...fleet.vms.values()].filter((vm) => !isHeldBack(vm.name)),
    unwanted: sortedNames(unwanted),
    held: sortedNames(held),
  };
}

function mustLeave(fleet: Fleet, vm: Vm, seen: ObservedVm): boolean {
  if (fleet.hosts.get(seen.host)?.maintenance === true || (vm.host ?? seen.host) !== seen.host) return true;
  return [...fleet.rules.values()].some(
    (rule) =>
      (rule.type === 'pin' || rule.type === 'avoid') &&
      rule.vms.includes(vm.name) &&
      rule.hosts.includes(seen.host) !== (rule.type === 'pin'),
  );
}

export function settingsToChange(vm: Vm, seen: ObservedVm): string[] {
  return seen.fingerprint ? changedSettings(seen.fingerprint, vm.settings) : [];
}

/** Undefined if the VM needs no `update` step. */
export function whyUpdate(vm: Vm, seen: ObservedVm): Explanation | undefined {
  const changed = settingsToChange(vm, seen);
  const all: Explanation[] = [];
  if (changed.length > 0) all.push({ reason: 'settings', because: `${changed.join(', ')} changed` });
  if (!seen.running) all.push({ reason: 'stopped', because: 'it has stopped' });
  if (seen.fingerprint && seen.protect !== vm.protect)
    all.push({ reason: 'protection', because: vm.protect ? 'now protected' : 'no longer protected' });
  return all[0] && { reason: all[0].reason, because: all.map(({ because }) => because).join('; ') };
}
