import { encodeMark, markFor, type Fleet, type Mark, type ObservedVm } from '../fleet/index.js';
import type { Step } from '../plan/index.js';
import type { Secrets, VmSpec } from '../provider/index.js';

export interface Knowledge {
  readonly fleet: Fleet;
  readonly secrets: Secrets;
  /** Each VM as it was last observed, which is after the latest of its steps that has ended. */
  readonly seen: (vm: string) => ObservedVm | undefined;
}

/** A setting needs an output that `vm` has not reported. It may do so later, as with an address. */
export class MissingOutput extends Error {
  constructor(
    readonly vm: string,
    message: string,
  ) {
    super(message);
  }
}

/** Only a create or an update applies settings, so no other step may give the VM a mark that says it has them. */
function markAfter(step: Step, { fleet, seen: lookUp }: Knowledge): Mark {
  const [vm, seen] = [fleet.vms.get(step.vm), lookUp(step.vm)];
  if (vm && (!seen || step.action === 'create' || step.action === 'update')) return markFor(fleet.name, vm);
  const dependsOn = (vm ?? seen)?.dependsOn ?? [];
  return { fleet: fleet.name, protect: seen?.protect ?? false, fingerprint: seen?.fingerprint ?? {}, dependsOn };
}

/** The VM as it should be after a step that is about to start. */
export function specAfter(step: Step, knowledge: Knowledge): { spec: VmSpec; mark: Mark } {
  const declared = knowledge.fleet.vms.get(step.vm)?.settings ?? {};
  const mark = markAfter(step, knowledge);
  // A VM can be deleted even when its secrets are gone.
  const settings = step.action === 'delete' ? declared : knowledge.secrets.reveal(declared);
  return { spec: { name: step.vm, ...step.size, settings, mark: encodeMark(mark) }, mark };
}
