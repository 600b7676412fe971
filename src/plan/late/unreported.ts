import { didYouMean, listed, quoted, warning, type Problem } from '../../diagnostics/index.js';
import { describeSource, incomparableSettings, lateValuesOf, lookUpIn, valueIn } from '../../fleet/index.js';
import type { Fleet, Locate, ObservedVm, Snapshot, Source } from '../../fleet/index.js';

/** Why a VM, as it was seen, does not give a value. */
export function describeUnreported(source: Source, seen: ObservedVm | undefined): { message: string; hint: string } {
  const { vm, output = [] } = source;
  const message = `${quoted(describeSource(source))} has no value`;
  if (!seen) return { message, hint: `${quoted(vm)} is not one of the fleet's VMs on the hosts that answer` };
  if (!seen.running) return { message, hint: `${quoted(vm)} is not running` };
  const names = Object.keys(seen.outputs ?? {});
  const reported = `${quoted(vm)} reports ${names.length > 0 ? listed(names.map(quoted), { most: 12 }) : 'no outputs'}`;
  const [first = ''] = output;
  return { message, hint: (names.includes(first) ? undefined : didYouMean(first, names)) ?? reported };
}

/** Warns of outputs that running VMs lack. Most are misspelt, but an address may be yet to come. */
export function unreportedOutputs(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const problems = new Map<string, Problem>();
  fleet.vms.forEach(({ settings, declaredAs, dependsOn }) => {
    if (dependsOn.length === 0) return;
    for (const value of lateValuesOf(settings)) {
      const seen = snapshot.vms.get(value.vm);
      const wasAsked = seen?.running && (seen.fingerprint ?? seen.outputs);
      if (!wasAsked || valueIn(seen, value) !== undefined || problems.has(describeSource(value))) continue;
      const { message, hint } = describeUnreported(value, seen);
      const span = locate(['vms', declaredAs, 'settings', ...value.path]);
      problems.set(describeSource(value), warning(`${message} at present`, { span, hint }));
    }
  });
  return [...problems.values()];
}

export function incomparableOutputs(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const problems = new Map<string, Problem>();
  fleet.vms.forEach(({ settings, declaredAs, dependsOn }, name) => {
    const fingerprint = dependsOn.length > 0 ? snapshot.vms.get(name)?.fingerprint : undefined;
    for (const key of fingerprint ? incomparableSettings(fingerprint, settings, lookUpIn(snapshot)) : []) {
      const message = `a change in the output that ${quoted(key)} of ${quoted(declaredAs)} takes would not be seen, since it held a secret that is not found in it now`;
      const hint = 'run this with the secret set; if the output has lost it, change any setting of the VM to update it';
      problems.set(message, warning(message, { span: locate(['vms', declaredAs, 'settings', key]), hint }));
    }
  });
  return [...problems.values()];
}
