import { Failure, quoted } from '../diagnostics/index.js';
import type { Fleet, Locate, Snapshot } from '../fleet/index.js';
import type { Change, ProviderDefinition } from '../provider/api.js';
import { changeOf } from '../provider/change.js';
import { withoutIdleUpdates } from './late/idle-updates.js';
import type { Plan, Step } from './plan.js';
import { oneRestartAtATime } from './rolling.js';
import { settingsToChange } from './triage.js';

/** Undefined for a create or a delete. */
export function changeIn(step: Step, fleet: Fleet, snapshot: Snapshot): Change | undefined {
  if (step.action === 'create' || step.action === 'delete') return undefined;
  const [vm, seen] = [fleet.vms.get(step.vm), snapshot.vms.get(step.vm)];
  return vm && seen && changeOf(fleet, vm, seen, step.action, step.late?.changed ?? settingsToChange(vm, seen));
}

/** Asks each step's provider what the step does to the workload, and orders restarts. Refuses to replace a protected VM. */
export function withDisruptions(
  plan: Plan,
  { fleet, locate }: { fleet: Fleet; locate: Locate },
  snapshot: Snapshot,
  definitionOf: (provider: string) => ProviderDefinition,
): Plan {
  const steps = plan.steps.map((step): Step => {
    const [vm, change] = [fleet.vms.get(step.vm), changeIn(step, fleet, snapshot)];
    if (!vm || !change) return step;
    const disruption = definitionOf(vm.provider).disruption?.(change);
    if (disruption === 'replace' && !step.late?.conditional && (vm.protect || snapshot.vms.get(step.vm)?.protect))
      throw Failure.of(`${quoted(vm.name)} is protected, and this change would replace it`, {
        span: locate(['vms', vm.declaredAs], 'key'),
        hint: 'undo the change, or first apply `protect` false on its own',
      });
    return disruption ? { ...step, disruption } : step;
  });
  return { ...plan, steps: oneRestartAtATime(withoutIdleUpdates(steps, fleet), fleet, snapshot) };
}
