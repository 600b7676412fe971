import { lateValuesOf, type Fleet } from '../../fleet/index.js';
import { stepId } from '../deletes.js';
import type { Step } from '../plan.js';

/**
 * For steps that have their disruptions. Drops each conditional update whose values come from VMs that keep running
 * where they are, and each that would replace its VM: that is left until the change is a fact.
 */
export function withoutIdleUpdates(steps: readonly Step[], fleet: Fleet): readonly Step[] {
  if (!steps.some((step) => step.late?.conditional)) return steps;
  const unsettled = new Set<string>();
  /** By old id: the new one, or for a step that is dropped, those that it waited for. */
  const standIns = new Map<string, readonly string[]>();
  const kept: Step[] = [];
  for (const step of steps) {
    const after = [...new Set(step.after.flatMap((id) => standIns.get(id) ?? []))];
    const isIdle =
      step.late?.conditional &&
      (step.disruption === 'replace' ||
        !lateValuesOf(fleet.vms.get(step.vm)?.settings ?? {}).some(({ vm }) => unsettled.has(vm)));
    const id = stepId(kept.length);
    standIns.set(step.id, isIdle ? after : [id]);
    if (isIdle) continue;
    kept.push({ ...step, id, after });
    if (step.action === 'create' || step.action === 'migrate' || step.disruption) unsettled.add(step.vm);
  }
  return kept;
}
