// The order that `dependsOn` and late values ask for.
import { lateValuesOf, type Fleet } from '../../fleet/index.js';
import type { Step } from '../plan.js';
import type { StepGraph } from './graph.js';
import { collect, type World } from './world.js';

export function dependencyFaults(fleet: Fleet, steps: readonly Step[], graph: StepGraph): string[] {
  const creates = new Map<string, number>();
  steps.forEach(({ action, vm }, position) => action === 'create' && creates.set(vm, position));
  const faults: string[] = [];
  creates.forEach((position, name) => {
    const dependsOn = fleet.vms.get(name)?.dependsOn ?? [];
    if (dependsOn.length === 0) return;
    const needed = dependsOn.map((vm) => creates.get(vm)).filter((create) => create !== undefined);
    if (!graph.waitsForAll(position, needed)) faults.push(`${name} may be created before a VM that it depends on`);
  });
  return faults;
}

/** A step that gives a VM its settings must wait for the last step of each VM that they take a value from. */
export function lateValueFaults(end: World, steps: readonly Step[], graph: StepGraph): string[] {
  let lastSteps: Map<string, number> | undefined;
  const faults: string[] = [];
  steps.forEach(({ id, action, vm }, position) => {
    const declared = end.fleet.vms.get(vm);
    if (!declared || (action !== 'create' && action !== 'update')) return;
    for (const { vm: giver } of lateValuesOf(declared.settings)) {
      if (giver === vm) continue;
      lastSteps ??= new Map(steps.map((step, at) => [step.vm, at]));
      const [last, host] = [lastSteps.get(giver), end.at(giver)?.host];
      if (host === undefined || !end.isReachable(host))
        faults.push(`${id} (${action} ${vm}) needs a value from ${giver}, which cannot be observed`);
      else if (last !== undefined && !graph.waitsForAll(position, [last]))
        faults.push(`${id} (${action} ${vm}) may start before ${giver} has given its value`);
    }
  });
  return [...new Set(faults)];
}

/** Marks of different ages may form a cycle, which no order can keep. */
export function deletionFaults(
  dependsOn: (vm: string) => readonly string[],
  steps: readonly Step[],
  graph: StepGraph,
): string[] {
  const deletes = new Map<string, number>();
  steps.forEach(({ action, vm }, position) => action === 'delete' && deletes.set(vm, position));
  const leadsTo = (from: string, to: string): boolean => {
    const reached = new Set([from]);
    for (const vm of reached) for (const next of dependsOn(vm)) if (deletes.has(next)) reached.add(next);
    return reached.has(to);
  };
  const dependents = new Map<string, string[]>();
  for (const vm of deletes.keys()) for (const needed of dependsOn(vm)) collect(dependents, needed, vm);
  return [...deletes].flatMap(([vm, position]) => {
    const follows = (others: readonly string[]): boolean =>
      graph.waitsForAll(
        position,
        others.flatMap((other) => deletes.get(other) ?? []),
      );
    const all = dependents.get(vm) ?? [];
    if (follows(all) || follows(all.filter((other) => !leadsTo(vm, other)))) return [];
    return `${vm} may be deleted before a VM that depends on it`;
  });
}
