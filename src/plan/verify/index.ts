import {
  allReachable,
  changedSettings,
  dimensionsOf,
  isReachable,
  sameSize,
  type Fleet,
  type Snapshot,
} from '../../fleet/index.js';
import type { Plan, Step } from '../plan.js';
import { StepGraph } from './graph.js';
import { overlapFaults } from './overlap.js';
import { replay } from './replay.js';
import { World } from './world.js';

/** What is wrong with a plan, by code that had no part in making it. Empty if it is safe and makes the model true. */
export function verify(fleet: Fleet, snapshot: Snapshot, plan: Plan): string[] {
  const graph = new StepGraph(plan.steps);
  if (graph.faults.length > 0) return graph.faults;
  const { transitions, end, faults } = replay(fleet, snapshot, plan.steps, graph);
  if (faults.length > 0) return [...faults];
  const after = new World(fleet, snapshot, end);
  return [
    ...overlapFaults(new World(fleet, snapshot, snapshot.vms), transitions, graph),
    ...dependencyFaults(fleet, plan.steps, graph),
    ...vmFaults(after, plan),
    ...hostFaults(after),
    ...ruleFaults(after, plan),
  ];
}

/** A plan to destroy the fleet is a plan for the same hosts with no VM and no rule. */
export function verifyDestruction(fleet: Fleet, snapshot: Snapshot, plan: Plan): string[] {
  return verify({ ...fleet, vms: new Map(), rules: new Map() }, snapshot, plan);
}

/** The rules that what runs now breaks. */
export function rulesBrokenNow(fleet: Fleet, snapshot: Snapshot): string[] {
  const now = new World(fleet, snapshot, snapshot.vms);
  return [...fleet.rules.values()].filter((rule) => !now.holds(rule)).map((rule) => rule.name);
}

function dependencyFaults(fleet: Fleet, steps: readonly Step[], graph: StepGraph): string[] {
  const creates = new Map(steps.filter((step) => step.action === 'create').map((step) => [step.vm, step]));
  return [...creates.values()]
    .filter(
      (step) =>
        !graph.waitsForAll(step, fleet.vms.get(step.vm)?.dependsOn.flatMap((vm) => creates.get(vm) ?? []) ?? []),
    )
    .map((step) => `${step.vm} may be created before a VM that it depends on`);
}

function vmFaults({ fleet, snapshot, vms }: World, plan: Plan): string[] {
  const faults: string[] = [];
  const held = new Set(plan.held);
  const updated = new Set(plan.steps.filter((step) => step.action === 'update').map((step) => step.vm));
  const inDoubt = !allReachable(snapshot);
  for (const [name, { host }] of vms)
    if (!fleet.vms.has(name) && isReachable(snapshot, host)) faults.push(`${name} is never deleted`);
  for (const [name, vm] of fleet.vms) {
    const [seen, ends] = [snapshot.vms.get(name), vms.get(name)];
    if (ends?.host !== plan.placement.get(name))
      faults.push(`the steps do not leave ${name} where the placement has it`);
    if (!ends && !(inDoubt && held.has(name))) faults.push(`${name} is never created`);
    if (!ends || !isReachable(snapshot, ends.host)) continue;
    if (!sameSize(ends.size, vm.size)) faults.push(`${name} is never resized`);
    if ((vm.host ?? ends.host) !== ends.host) faults.push(`${name} does not end on its pinned host`);
    const isStale =
      seen?.fingerprint && (seen.protect !== vm.protect || changedSettings(seen.fingerprint, vm.settings).length > 0);
    if ((isStale || seen?.running === false) && !updated.has(name)) faults.push(`${name} is never updated`);
  }
  return faults;
}

function hostFaults(end: World): string[] {
  const dimensions = dimensionsOf([...end.vms.values()].map((vm) => vm.size));
  return [...end.fleet.hosts.values()].flatMap(({ name, maintenance }) => {
    if (!isReachable(end.snapshot, name)) return [];
    if (maintenance && end.on(name).some(({ vm }) => vm !== undefined))
      return `${name} is in maintenance and does not end empty`;
    return dimensions
      .filter((dimension) => end.isOverfull(name, dimension))
      .map((dimension) => `${name} ends over its ${dimension}`);
  });
}

function ruleFaults(end: World, plan: Plan): string[] {
  const admitted = new Set(plan.broken.map((broken) => broken.rule));
  const faults = [...end.fleet.rules.values()].flatMap((rule) => {
    const isExcused = rule.priority !== 'required' && admitted.has(rule.name);
    if (end.holds(rule)) return isExcused ? `rule ${rule.name} is said to give way, but holds` : [];
    return isExcused ? [] : `rule ${rule.name} is broken at the end`;
  });
  const migrations = plan.steps.filter((step) => step.action === 'migrate').length;
  if (migrations !== plan.score.migrations)
    faults.push(`it has ${migrations} migrations, and says ${plan.score.migrations}`);
  return faults;
}
