// The members of a spread rule are replicas, so no two of them may be taken down at once.
import { append } from '../collections/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import { stepId } from './deletes.js';
import { inDependencyOrder } from './dependency-order.js';
import type { Step } from './plan.js';

/** Each restart waits for the one before it in every spread rule of its VM, and the first for missing and stopped members to start. */
export function oneRestartAtATime(steps: readonly Step[], fleet: Fleet, snapshot: Snapshot): readonly Step[] {
  if (!steps.some((step) => step.disruption)) return steps;
  const spreadsOf = new Map<string, string[]>();
  for (const rule of fleet.rules.values())
    if (rule.type === 'spread') for (const vm of rule.vms) append(spreadsOf, vm, rule.name);
  const rolled = new Set(steps.flatMap(({ vm, disruption }) => (disruption ? (spreadsOf.get(vm) ?? []) : [])));
  const rulesOf = ({ vm }: Step): string[] => spreadsOf.get(vm)?.filter((rule) => rolled.has(rule)) ?? [];
  const isStart = (step: Step): boolean =>
    step.action === 'create' || (step.action === 'update' && snapshot.vms.get(step.vm)?.running === false);

  const starts = steps.filter((step) => isStart(step) && rulesOf(step).length > 0);
  const awaited = new Map<string, string[]>();
  return (starts.length > 0 ? startingWith(starts, steps) : steps).map((step) => {
    const after = new Set(step.after);
    for (const rule of rulesOf(step))
      if (step.disruption) {
        for (const id of awaited.get(rule) ?? []) after.add(id);
        awaited.set(rule, [step.id]);
      } else if (isStart(step)) append(awaited, rule, step.id);
    return after.size === step.after.length ? step : { ...step, after: [...after] };
  });
}

/** Some steps as early in the list as their waits allow, and all numbered anew. */
function startingWith(first: readonly Step[], steps: readonly Step[]): Step[] {
  const byId = new Map(steps.map((step) => [step.id, step]));
  const order = inDependencyOrder([...first.map(({ id }) => id), ...byId.keys()], (id) => byId.get(id)?.after ?? []);
  const ids = new Map(order.map((id, index) => [id, stepId(index)]));
  const renamed = (id: string): string => ids.get(id) ?? id;
  return order
    .flatMap((id) => byId.get(id) ?? [])
    .map((step) => ({ ...step, id: renamed(step.id), after: step.after.map(renamed) }));
}
