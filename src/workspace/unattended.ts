// A plan for a run that nobody reviews.
import { quoted } from '../diagnostics/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { isUnclaimed } from '../observe/index.js';
import { isPlan, type Step } from '../plan/index.js';
import type { HeldStep } from '../policy/restraint.js';
import type { State } from '../state/index.js';
import { proposePlan, type PlanOptions, type Proposal } from './planning.js';

export interface UnattendedPlan extends Proposal {
  /** The deletes that were left out. Their VMs are foreign in `snapshot`. */
  readonly kept: readonly HeldStep[];
}

/** These VMs take room, and are not touched. */
export function settingAside(snapshot: Snapshot, kept: readonly HeldStep[], { name: fleet }: Fleet): Snapshot {
  if (kept.length === 0) return snapshot;
  const [vms, hosts] = [new Map(snapshot.vms), new Map(snapshot.hosts)];
  for (const { step } of kept) {
    const vm = vms.get(step.vm);
    const host = vm && hosts.get(vm.host);
    if (!vm || !host) continue;
    vms.delete(step.vm);
    hosts.set(vm.host, {
      ...host,
      foreign: [...host.foreign, { name: step.vm, size: vm.size, running: vm.running, fleet }],
    });
  }
  return { ...snapshot, vms, hosts };
}

/**
 * It plans around the VMs that have left the model and may not be deleted, so that nothing waits for their room while
 * there is other. `whyKeep` is undefined if they may be.
 */
export async function planUnattended(
  model: Model,
  { snapshot, state }: { snapshot: Snapshot; state: State },
  whyKeep: string | undefined,
  options: PlanOptions,
): Promise<UnattendedPlan> {
  const [guarded, unwanted]: [HeldStep[], HeldStep[]] = [[], []];
  snapshot.vms.forEach(({ host, size, protect, awaitsDeclaration }, vm) => {
    if (model.fleet.vms.has(vm) || !snapshot.hosts.get(host)?.reachable) return;
    const because = 'it is no longer in the model';
    const step: Step = { id: `kept ${vm}`, action: 'delete', vm, host, size, after: [], reason: 'undeclared', because };
    if (protect) guarded.push({ step, why: `${quoted(vm)} is protected` });
    else if (awaitsDeclaration) guarded.push({ step, why: `${quoted(vm)} was imported, and awaits its declaration` });
    else if (isUnclaimed(state, vm))
      guarded.push({ step, why: `the state has no record of ${quoted(vm)} in the model, so it takes \`sf apply\`` });
    else if (whyKeep !== undefined) unwanted.push({ step, why: whyKeep });
  });
  const around = async (kept: readonly HeldStep[]): Promise<UnattendedPlan> => ({
    ...(await proposePlan(model, settingAside(snapshot, kept, model.fleet), options)),
    kept,
  });
  const plan = await around([...guarded, ...unwanted]);
  // Then the steps that need their room wait with the deletes, and the others can run.
  return isPlan(plan.outcome) || unwanted.length === 0 ? plan : around(guarded);
}
