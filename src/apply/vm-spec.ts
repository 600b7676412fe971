import { encodeMark, markFor, type Fleet, type Mark, type Snapshot } from '../fleet/index.js';
import type { Step } from '../plan/index.js';
import type { Secrets, VmSpec } from '../provider/index.js';

/** Only a create or an update applies settings, so no other step may give the VM a mark that says it has them. */
export function markAfter(step: Step, fleet: Fleet, snapshot: Snapshot): Mark {
  const [vm, seen] = [fleet.vms.get(step.vm), snapshot.vms.get(step.vm)];
  if (vm && (!seen || step.action === 'update')) return markFor(fleet.name, vm);
  const dependsOn = (vm ?? seen)?.dependsOn ?? [];
  return { fleet: fleet.name, protect: seen?.protect ?? false, fingerprint: seen?.fingerprint ?? {}, dependsOn };
}

export function specAfter(step: Step, fleet: Fleet, mark: Mark, secrets: Secrets): VmSpec {
  const settings = fleet.vms.get(step.vm)?.settings ?? {};
  return {
    name: step.vm,
    ...step.size,
    // A VM can be deleted even when its secrets are gone.
    settings: step.action === 'delete' ? settings : secrets.reveal(settings),
    mark: encodeMark(mark),
  };
}
