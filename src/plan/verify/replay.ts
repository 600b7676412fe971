import { isReachable, sameSize, type Fleet, type Snapshot } from '../../fleet/index.js';
import { hostOfStep, type Step } from '../plan.js';
import type { StepGraph } from './graph.js';
import type { Changes, Whereabouts } from './world.js';

/** A step, with its VM before and after it. */
export interface Transition {
  readonly step: Step;
  /** In the plan's list. */
  readonly position: number;
  readonly before: Whereabouts | undefined;
  readonly after: Whereabouts | undefined;
}

export interface Replay {
  readonly transitions: readonly Transition[];
  readonly changes: Changes;
  readonly faults: readonly string[];
}

/** Follows each VM through its steps, and checks that each step may be done to it at all. */
export function replay(fleet: Fleet, snapshot: Snapshot, steps: readonly Step[], graph: StepGraph): Replay {
  const lastOf = new Map<string, Transition>();
  const changes = new Map<string, Whereabouts | undefined>();
  const faults: string[] = [];
  const transitions = steps.map((step, position): Transition => {
    const previous = lastOf.get(step.vm);
    const before = previous ? previous.after : snapshot.vms.get(step.vm);
    const after = step.action === 'delete' ? undefined : { host: hostOfStep(step), size: step.size };
    const fault =
      !previous || graph.waitsForAll(position, [previous.position])
        ? objection(fleet, snapshot, step, before)
        : 'may overlap another step of its VM';
    if (fault !== undefined) faults.push(`${step.id} (${step.action} ${step.vm}) ${fault}`);
    const transition = { step, position, before, after };
    lastOf.set(step.vm, transition);
    changes.set(step.vm, after);
    return transition;
  });
  return { transitions, changes, faults };
}

function objection(fleet: Fleet, snapshot: Snapshot, step: Step, before: Whereabouts | undefined): string | undefined {
  const vm = fleet.vms.get(step.vm);
  const source = step.action === 'migrate' ? step.from : step.host;
  const target = fleet.hosts.get(hostOfStep(step));
  if (!target) return 'names a host that is not in the model';
  if (!isReachable(snapshot, source) || !isReachable(snapshot, target.name)) return 'touches an unreachable host';
  if (step.action === 'create' ? before : before?.host !== source) return 'expects its VM elsewhere';
  if (step.action === 'delete') {
    if (snapshot.vms.get(step.vm)?.protect) return 'deletes a protected VM';
    return vm && 'deletes a VM that is in the model';
  }
  if (!vm) return 'is for a VM that is not in the model';
  const size = step.action === 'create' || step.action === 'resize' ? vm.size : before?.size;
  if (!size || !sameSize(step.size, size)) return 'has the wrong size';
  if (step.action === 'resize' || step.action === 'update') return undefined;

  if (step.action === 'migrate' && !vm.movable) return 'moves a VM that is not movable';
  if (step.action === 'migrate' && step.from === step.to) return 'goes nowhere';
  if (target.maintenance) return 'enters a host in maintenance';
  if (target.provider !== vm.provider) return "enters another provider's host";
  const startsOnPin = step.action === 'migrate' && snapshot.vms.get(step.vm)?.host === vm.host;
  return startsOnPin ? 'leaves its pin' : undefined;
}
