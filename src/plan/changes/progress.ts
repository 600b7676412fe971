import { isReachable, sameSize, type Fleet, type Snapshot } from '../../fleet/index.js';
import { hostOfStep, type Plan, type Step } from '../plan.js';
import { whyUpdate } from '../triage.js';

/** How much of what the steps would do has come about, whoever did it. It needs no state. */
export function progressOf(fleet: Fleet, then: Snapshot, now: Snapshot, { steps }: Plan): 'none' | 'some' | 'all' {
  if (!steps.some((step) => hasEffect(step, fleet, now) && !hasEffect(step, fleet, then))) return 'none';
  const lastSteps = new Map(steps.map((step) => [step.vm, step]));
  const isDone = (step: Step): boolean => {
    const seen = now.vms.get(step.vm);
    if (step !== lastSteps.get(step.vm)) return step.action !== 'update' || hasEffect(step, fleet, now);
    if (!seen || step.action === 'delete') return hasEffect(step, fleet, now);
    const isInPlace = seen.host === hostOfStep(step) && sameSize(seen.size, step.size);
    const isUp = seen.running && seen.unfinished === undefined;
    return isInPlace && hasEffect(step, fleet, now) && (step.action !== 'create' || isUp);
  };
  return steps.every(isDone) ? 'all' : 'some';
}

function hasEffect(step: Step, fleet: Fleet, snapshot: Snapshot): boolean {
  const [vm, seen] = [fleet.vms.get(step.vm), snapshot.vms.get(step.vm)];
  if (step.action === 'delete') return !seen && isReachable(snapshot, step.host);
  if (!vm || !seen) return false;
  switch (step.action) {
    case 'create':
      return whyUpdate(vm, { ...seen, running: true, unfinished: undefined }) === undefined;
    case 'migrate':
      return seen.host === step.to;
    case 'resize':
      return sameSize(seen.size, step.size);
    case 'update':
      return isReachable(snapshot, seen.host) && whyUpdate(vm, seen) === undefined;
  }
}
