import { allReachable, isReachable, lateValuesOf, sortedNames } from '../../fleet/index.js';
import type { Fleet, Snapshot, Source } from '../../fleet/index.js';
import { inDependencyOrder } from '../dependency-order.js';
import type { Triage } from '../triage.js';

/**
 * Finds the VMs that are `cutOff` from a late value until an unreachable host answers. None can be given its settings,
 * so the new ones among them are held, with the new ones that depend on those.
 */
export function withCutOff(sorted: Triage, fleet: Fleet, snapshot: Snapshot): Triage & { cutOff: ReadonlySet<string> } {
  const cutOff = new Set<string>();
  if (allReachable(snapshot)) return { ...sorted, cutOff };
  const unmade = new Set(sorted.held.filter((name) => !snapshot.vms.has(name)));
  const isOutOfReach = ({ vm, output }: Source): boolean => {
    const seen = snapshot.vms.get(vm);
    if (!seen) return unmade.has(vm);
    return !isReachable(snapshot, seen.host) || (output !== undefined && !seen.running && cutOff.has(vm));
  };
  const referring = sorted.placed.filter(({ settings }) => lateValuesOf(settings).length > 0);
  if (referring.length === 0) return { ...sorted, cutOff };
  for (const name of inDependencyOrder([...fleet.vms.keys()], (vm) => fleet.vms.get(vm)?.dependsOn ?? [])) {
    const { settings = {}, dependsOn = [] } = fleet.vms.get(name) ?? {};
    if (lateValuesOf(settings).some(isOutOfReach)) cutOff.add(name);
    if (!snapshot.vms.has(name) && (cutOff.has(name) || dependsOn.some((vm) => unmade.has(vm)))) unmade.add(name);
  }
  const placed = sorted.placed.filter(({ name }) => !unmade.has(name));
  return { ...sorted, placed, held: sortedNames([...sorted.held, ...unmade]), cutOff };
}
