import { listed, quoted } from '../diagnostics/index.js';
import { changedSettings, encodeMark, fill, lateValuesOf, markFor, mentionsLate, valueIn } from '../fleet/index.js';
import type { Fleet, Json, LookUp, Mark, ObservedVm, Settings, Source, Vm } from '../fleet/index.js';
import { describeUnreported, hostOfStep, whyUpdate, type Step } from '../plan/index.js';
import { changeOf, type Connections, type Secrets } from '../provider/index.js';
import { appliesSettings, type Order, type Task } from './task.js';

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

function lookUpFor(step: Step, { seen, secrets }: Knowledge, view: 'maskOutputs' | 'revealOutputs'): LookUp {
  return (source) => {
    if (source.vm === step.vm) return hostOfStep(step);
    const giver = seen(source.vm);
    return valueIn(giver && { ...giver, outputs: secrets[view](giver.outputs) }, source);
  };
}

/**
 * A step that has no use for settings need not wait for a VM whose host does not answer, or that is yet to be made,
 * perhaps in the room that this step frees.
 */
function canDoWithout(step: Step, { vm }: Source, { seen }: Knowledge): boolean {
  if (step.action === 'delete') return true;
  const launchesAnew = step.disruption === 'replace' || (step.disruption === 'restart' && step.action === 'migrate');
  return !appliesSettings(step.action) && !launchesAnew && seen(vm)?.fingerprint === undefined;
}

/** Leaves out each setting that lacks a value, if the step can do without it. */
function settingsAfter(step: Step, declared: Settings, knowledge: Knowledge): Settings {
  // Secrets go first, so that an output that looks like a reference to one stays data. A delete needs none.
  const settings = step.action === 'delete' ? declared : knowledge.secrets.reveal(declared);
  if (!Object.values(declared).some(mentionsLate)) return settings;
  const late = lateValuesOf(declared);
  const lookUp = lookUpFor(step, knowledge, 'revealOutputs');
  const missing = late.find((value) => lookUp(value) === undefined && !canDoWithout(step, value, knowledge));
  if (missing) {
    const { message, hint } = describeUnreported(missing, knowledge.seen(missing.vm));
    throw new MissingOutput(missing.vm, `${message}, and the setting \`${missing.path.join('.')}\` needs it; ${hint}`);
  }
  const filled = Object.entries(settings).map(([key, value]) => [key, fill(value, lookUp)] as const);
  return Object.fromEntries(filled.filter((entry): entry is [string, Json] => entry[1] !== undefined));
}

/** The late settings that the VM may lose in a migration or a resize: those left out, or others than it had. */
function unvouched(step: Step, vm: Vm, before: Mark['fingerprint'], given: Settings, lookUp: LookUp): string[] {
  const late = lateValuesOf(vm.settings).map(({ path }) => path[0]);
  const differing = step.disruption && late.length > 0 ? changedSettings(before, vm.settings, lookUp) : [];
  return late.filter((key) => !Object.hasOwn(given, key) || differing.includes(key));
}

/** Only a create or an update applies settings, so no other step may give the VM a mark that says it has them. */
function markAfter(step: Step, settings: Settings, knowledge: Knowledge): Mark {
  const { fleet } = knowledge;
  const [vm, seen] = [fleet.vms.get(step.vm), knowledge.seen(step.vm)];
  const lookUp = lookUpFor(step, knowledge, 'maskOutputs');
  if (vm && (!seen || appliesSettings(step.action))) return markFor(fleet.name, vm, lookUp);
  const before = seen?.fingerprint ?? {};
  const lost = vm && step.action !== 'delete' ? unvouched(step, vm, before, settings, lookUp) : [];
  const fingerprint = Object.fromEntries(Object.entries(before).filter(([key]) => !lost.includes(key)));
  return { fleet: fleet.name, protect: seen?.protect ?? false, fingerprint, dependsOn: (vm ?? seen)?.dependsOn ?? [] };
}

/** The VM as it should be after a step that is about to start. Throws MissingOutput. */
export function specAfter(step: Task, knowledge: Knowledge): Order {
  const settings = settingsAfter(step, knowledge.fleet.vms.get(step.vm)?.settings ?? {}, knowledge);
  const mark = {
    ...markAfter(step, settings, knowledge),
    resources: step.size.resources,
    imported: step.adopts === 'undeclared',
  };
  return { spec: { name: step.vm, ...step.size, settings, mark: encodeMark(mark) }, mark };
}

/** The settings in which the mark that an update gives differs from the one that the VM has. */
export function changedSince({ fingerprint = {} }: ObservedVm, step: Step, knowledge: Knowledge): string[] {
  const { fleet } = knowledge;
  const vm = fleet.vms.get(step.vm);
  if (!vm) return [];
  // Text in an output may have become a secret since the VM was given it, which alters its digest and not its value.
  const unmasked = markFor(fleet.name, vm, lookUpFor(step, knowledge, 'revealOutputs')).fingerprint;
  const differing = changedSettings(fingerprint, vm.settings, lookUpFor(step, knowledge, 'maskOutputs'));
  return differing.filter((key) => fingerprint[key] !== unmasked[key]);
}

/** What an update with late values changes, now that they are known. Ask once `specAfter` succeeds. */
function actualChange(step: Step, knowledge: Knowledge): { vm: Vm; seen: ObservedVm; changed: string[] } | undefined {
  const [vm, seen] = [knowledge.fleet.vms.get(step.vm), knowledge.seen(step.vm)];
  if (step.action !== 'update' || !step.late || !vm || !seen?.fingerprint) return undefined;
  return {
    vm,
    seen,
    changed: changedSettings(seen.fingerprint, vm.settings, lookUpFor(step, knowledge, 'maskOutputs')),
  };
}

/** Whether an update was planned for late values that have turned out to be the same. */
export function isNeedless(step: Step, knowledge: Knowledge): boolean {
  const actual = actualChange(step, knowledge);
  return actual !== undefined && whyUpdate(actual.vm, actual.seen, actual.changed) === undefined;
}

/** Throws if a late value that the plan took to be settled has changed, and that does more to the VM than was shown. */
export function refuseSurprise(step: Step, knowledge: Knowledge, connections: Connections): void {
  const actual = actualChange(step, knowledge);
  const unforeseen = actual?.changed.filter((key) => !step.late?.changed.includes(key)) ?? [];
  if (!actual || unforeseen.length === 0 || step.disruption === 'replace') return;
  const { vm, seen, changed } = actual;
  const disruption = connections.disruptionOf(vm, changeOf(knowledge.fleet, vm, seen, 'update', changed));
  if (disruption !== undefined && disruption !== step.disruption)
    throw new Error(
      `${listed(unforeseen.map(quoted))} has another value than was planned, which would ${disruption} it; it was left alone, and the next plan takes that in`,
    );
}

/**
 * Throws a Failure unless every secret that the steps need can be read. That takes in those of the VMs whose outputs
 * they use, which could not otherwise be kept out of a fingerprint.
 */
export function requireSecrets(steps: readonly Step[], { fleet, secrets }: Omit<Knowledge, 'seen'>): void {
  const settingsOf = (vm: string): Settings => fleet.vms.get(vm)?.settings ?? {};
  const names = new Set(steps.flatMap((step) => (step.action === 'delete' ? [] : step.vm)));
  for (const name of names) for (const { vm, output } of lateValuesOf(settingsOf(name))) if (output) names.add(vm);
  secrets.require([...names].map(settingsOf));
}
