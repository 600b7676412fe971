import { lateValuesOf, markFor, valueIn, type Fleet, type LookUp, type ObservedVm } from '../fleet/index.js';
import type { Secrets } from '../provider/index.js';

/**
 * Text in an output may have become a secret since a VM was given it, and is masked now. That is no change, so such a
 * digest is replaced by the one that the same value would get today.
 */
export function refingerprint(vms: Map<string, ObservedVm>, fleet: Fleet, secrets: Secrets): void {
  if (!hasMaskedOutputs(vms, secrets)) return;
  const masked: LookUp = (source) => valueIn(vms.get(source.vm), source);
  const plain: LookUp = (source) => {
    const giver = vms.get(source.vm);
    return valueIn(giver && { ...giver, outputs: secrets.revealOutputs(giver.outputs) }, source);
  };
  fleet.vms.forEach((vm, name) => {
    const seen = vms.get(name);
    if (!seen?.fingerprint || vm.dependsOn.length === 0 || lateValuesOf(vm.settings).length === 0) return;
    const [then, today] = [plain, masked].map((lookUp) => markFor(fleet.name, vm, lookUp).fingerprint);
    const digests = Object.entries(seen.fingerprint).map(([key, digest]): [string, string] => [
      key,
      digest === then?.[key] ? (today?.[key] ?? digest) : digest,
    ]);
    vms.set(name, { ...seen, fingerprint: Object.fromEntries(digests) });
  });
}

function hasMaskedOutputs(vms: ReadonlyMap<string, ObservedVm>, secrets: Secrets): boolean {
  for (const { outputs } of vms.values()) if (secrets.revealOutputs(outputs) !== outputs) return true;
  return false;
}
