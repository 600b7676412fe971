import { didYouMean, listed, quoted, warning, type Problem } from '../../diagnostics/index.js';
import { describeSource, lateValuesOf, valueIn } from '../../fleet/index.js';
import type { Fleet, Locate, ObservedVm, Snapshot, Source } from '../../fleet/index.js';

/** Why a VM, as it was seen, does not give a value. */
export function describeUnreported(source: Source, seen: ObservedVm | undefined): { message: string; hint: string } {
  const { vm, output = [] } = source;
  const message = `${quoted(describeSource(source))} has no value`;
  if (!seen) return { message, hint: `${quoted(vm)} is on no host that answers` };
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
