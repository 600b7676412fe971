// What is safe even when no plan exists: a stopped VM keeps its room, so starting it as it is breaks nothing.
import { isReachable, lateValuesOf, sameSize, type Fleet, type Snapshot } from '../fleet/index.js';
import { stepId } from './deletes.js';
import { inDependencyOrder } from './dependency-order.js';
import type { Step } from './plan.js';
import { settingsToChange } from './triage.js';

/** Only of VMs that need nothing else, and that are nowhere else. */
export function restartsOf(fleet: Fleet, snapshot: Snapshot, isAllowed: (step: Step) => boolean): Step[] {
  const inDoubt = new Set([...(snapshot.doubled ?? []).map(({ name }) => name), ...(snapshot.underWay ?? [])]);
  const stopped = [...snapshot.vms].flatMap(([name, { running }]) => (running || inDoubt.has(name) ? [] : name));
  const ids = new Map<string, string>();
  return inDependencyOrder(stopped, (name) => fleet.vms.get(name)?.dependsOn ?? []).flatMap((name): Step | [] => {
    const [vm, seen] = [fleet.vms.get(name), snapshot.vms.get(name)];
    if (!vm || !seen || !isReachable(snapshot, seen.host) || fleet.hosts.get(seen.host)?.maintenance !== false)
      return [];
    const isAsDeclared =
      sameSize(vm.size, seen.size) && vm.protect === seen.protect && settingsToChange(vm, seen).length === 0;
    const canStart = vm.dependsOn.every((other) => ids.has(other) || snapshot.vms.get(other)?.running);
    if (!isAsDeclared || seen.unfinished !== undefined || !canStart || lateValuesOf(vm.settings).length > 0) return [];
    const id = stepId(ids.size);
    const after = vm.dependsOn.flatMap((other) => ids.get(other) ?? []);
    const step: Step = {
      id,
      action: 'update',
      vm: name,
      host: seen.host,
      size: seen.size,
      after,
      reason: 'stopped',
      because: 'it has stopped',
    };
    if (!isAllowed(step)) return [];
    ids.set(name, id);
    return step;
  });
}
