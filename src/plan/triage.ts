import { changedSettings, isReachable, sameSize, sortedNames } from '../fleet/index.js';
import type { Fleet, ObservedVm, Snapshot, Vm } from '../fleet/index.js';
import { inDependencyOrder } from './dependency-order.js';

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

  const unseen = [...fleet.hosts.values()].filter((host) => snapshot.hosts.get(host.name)?.neverSeen);
  const inDoubt = new Set(unseen.map((host) => host.provider));
  const missing = inDoubt.size > 0 ? [...fleet.vms.keys()].filter((name) => !snapshot.vms.has(name)) : [];
  const isHeldBack = (name: string): boolean => held.has(name) && !snapshot.vms.has(name);
  for (const name of inDependencyOrder(missing, (some) => fleet.vms.get(some)?.dependsOn ?? [])) {
    const vm = fleet.vms.get(name);
    if (vm && (inDoubt.has(vm.provider) || vm.dependsOn.some(isHeldBack))) held.add(name);
  }
  return {
    placed: [...fleet.vms.values()].filter((vm) => !isHeldBack(vm.name)),
    unwanted: sortedNames(unwanted),
    held: sortedNames(held),
  };
}

function mustLeave(fleet: Fleet, vm: Vm, seen: ObservedVm): boolean {
  return fleet.hosts.get(seen.host)?.maintenance === true || (vm.host ?? seen.host) !== seen.host;
}

export function settingsToChange(vm: Vm, seen: ObservedVm): string[] {
  return seen.fingerprint ? changedSettings(seen.fingerprint, vm.settings) : [];
}

/** Why the VM needs an `update` step; empty if it needs none. */
export function reasonsToUpdate(vm: Vm, seen: ObservedVm): string[] {
  const changed = settingsToChange(vm, seen);
  const reasons = changed.length > 0 ? [`${changed.join(', ')} changed`] : [];
  if (seen.fingerprint && seen.protect !== vm.protect)
    reasons.push(vm.protect ? 'now protected' : 'no longer protected');
  if (!seen.running) reasons.push('it has stopped');
  return reasons;
}
