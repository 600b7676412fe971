import {
  changedSettings,
  dimensionsOf,
  lateValuesOf,
  lookUpIn,
  sameSize,
  type Fleet,
  type Size,
  type Snapshot,
} from '../../fleet/index.js';
import type { Plan } from '../plan.js';
import { dependencyFaults, deletionFaults, lateValueFaults } from './dependencies.js';
import { StepGraph } from './graph.js';
import { overlapFaults } from './overlap.js';
import { replay } from './replay.js';
import { holds } from './rules.js';
import { World, type Changes } from './world.js';

/** What is wrong with a plan, by code that had no part in making it. Empty if it is safe and makes the model true. */
export function verify(fleet: Fleet, snapshot: Snapshot, plan: Plan): string[] {
  return faultsOf(fleet, fleet.vms, snapshot, plan);
}

/** What the `declared` VMs depend on orders the deletes. */
function faultsOf(fleet: Fleet, declared: Fleet['vms'], snapshot: Snapshot, plan: Plan): string[] {
  const graph = new StepGraph(plan.steps);
  if (graph.faults.length > 0) return graph.faults;
  const { transitions, changes, faults } = replay(fleet, snapshot, plan.steps, graph);
  if (faults.length > 0) return [...faults];
  const start = World.asSeen(fleet, snapshot);
  const end = start.after(changes);
  return [
    ...overlapFaults(start, transitions, graph),
    ...dependencyFaults(fleet, plan.steps, graph),
    ...lateValueFaults(end, plan.steps, graph),
    ...deletionFaults((vm) => (declared.get(vm) ?? snapshot.vms.get(vm))?.dependsOn ?? [], plan.steps, graph),
    ...vmFaults(end, changes, plan),
    ...hostFaults(end),
    ...ruleFaults(end, plan),
  ];
}

/** A plan to destroy the fleet is a plan for the same hosts with no VM and no rule. */
export function verifyDestruction(fleet: Fleet, snapshot: Snapshot, plan: Plan): string[] {
  return faultsOf({ ...fleet, vms: new Map(), rules: new Map() }, fleet.vms, snapshot, plan);
}

/** The rules that what runs now breaks. */
export function rulesBrokenNow(fleet: Fleet, snapshot: Snapshot): string[] {
  const now = World.asSeen(fleet, snapshot);
  return [...fleet.rules.values()].filter((rule) => !holds(rule, now)).map((rule) => rule.name);
}

function vmFaults(end: World, changes: Changes, plan: Plan): string[] {
  const { fleet, snapshot } = end;
  const faults: string[] = [];
  const held = new Set(plan.held);
  const updated = new Set(plan.steps.filter((step) => step.action === 'update').map((step) => step.vm));
  const atTheEnd = lookUpIn(snapshot, (vm) => end.at(vm)?.host);
  let seenAndDeclared = 0;
  fleet.vms.forEach((vm, name) => {
    const seen = snapshot.vms.get(name);
    const ends = changes.has(name) ? changes.get(name) : seen;
    if (seen) seenAndDeclared++;
    if (ends?.host !== plan.placement.get(name))
      faults.push(`the steps do not leave ${name} where the placement has it`);
    if (!ends && (end.allReachable || !held.has(name))) faults.push(`${name} is never created`);
    if (!ends || !end.isReachable(ends.host)) return;
    if (!sameSize(ends.size, vm.size)) faults.push(`${name} is never resized`);
    if ((vm.host ?? ends.host) !== ends.host) faults.push(`${name} does not end on its pinned host`);
    const isStale =
      seen?.fingerprint &&
      (seen.protect !== vm.protect || changedSettings(seen.fingerprint, vm.settings, atTheEnd).length > 0);
    const mayWait = !end.allReachable && held.has(name) && lateValuesOf(vm.settings).length > 0;
    const isDue = seen?.running === false || seen?.unfinished !== undefined;
    if ((isStale || isDue) && !updated.has(name) && !mayWait) faults.push(`${name} is never updated`);
  });
  return seenAndDeclared === snapshot.vms.size ? faults : [...leftoverFaults(end), ...faults];
}

function leftoverFaults(end: World): string[] {
  const isLeft = (name: string): boolean => {
    const ends = end.at(name);
    return ends !== undefined && end.isReachable(ends.host);
  };
  return [...end.snapshot.vms.keys()]
    .filter((name) => !end.fleet.vms.has(name) && isLeft(name))
    .map((name) => `${name} is never deleted`);
}

function hostFaults(end: World): string[] {
  const faults: string[] = [];
  end.fleet.hosts.forEach(({ name, maintenance }) => {
    if (!end.isReachable(name)) return;
    const ours: Size[] = [];
    for (const { vm, size } of end.on(name)) if (vm !== undefined) ours.push(size);
    if (maintenance && ours.length > 0) faults.push(`${name} is in maintenance and does not end empty`);
    else
      for (const dimension of dimensionsOf(ours))
        if (end.isOverfull(name, dimension)) faults.push(`${name} ends over its ${dimension}`);
  });
  return faults;
}

function ruleFaults(end: World, plan: Plan): string[] {
  const admitted = new Set(plan.broken.map((broken) => broken.rule));
  const faults: string[] = [];
  end.fleet.rules.forEach((rule) => {
    const isExcused = rule.priority !== 'required' && admitted.has(rule.name);
    if (holds(rule, end) !== isExcused) return;
    faults.push(`rule ${rule.name} ${isExcused ? 'is said to give way, but holds' : 'is broken at the end'}`);
  });
  const migrations = plan.steps.filter((step) => step.action === 'migrate').length;
  if (migrations !== plan.score.migrations)
    faults.push(`it has ${migrations} migrations, and says ${plan.score.migrations}`);
  return faults;
}
