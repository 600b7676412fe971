import { append } from '../collections/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import { inDependencyOrder } from './dependency-order.js';
import type { Explanation, Step } from './plan.js';

export const stepId = (index: number): string => `s${index + 1}`;

/** The first steps of a plan: each VM is deleted before those that it depends on. */
export function deleteSteps(names: readonly string[], fleet: Fleet, snapshot: Snapshot, why: Explanation): Step[] {
  const dependents = new Map<string, string[]>();
  for (const name of names)
    for (const needed of (fleet.vms.get(name) ?? snapshot.vms.get(name))?.dependsOn ?? [])
      append(dependents, needed, name);
  const ids = new Map<string, string>();
  return inDependencyOrder(names, (name) => dependents.get(name) ?? []).flatMap((vm): Step[] => {
    const seen = snapshot.vms.get(vm);
    if (!seen) return [];
    const id = stepId(ids.size);
    const after = (dependents.get(vm) ?? []).flatMap((dependent) => ids.get(dependent) ?? []);
    ids.set(vm, id);
    return [{ id, action: 'delete', vm, host: seen.host, size: seen.size, after, ...why }];
  });
}
