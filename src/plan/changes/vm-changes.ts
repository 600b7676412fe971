import { listed, quoted } from '../../diagnostics/index.js';
import { formatSize, isReachable, sameSize } from '../../fleet/index.js';
import type { Fleet, ObservedVm, Snapshot } from '../../fleet/index.js';
import { settingsToChange } from '../triage.js';

/** One way in which a VM of the fleet is not as it was. */
export interface VmChange {
  readonly vm: string;
  /** Only an apply changes the `fleet`. `room` is where the VM is and how large; `power` is whether it runs and is finished. */
  readonly of: 'fleet' | 'room' | 'power';
  /** What follows the VM's name in a sentence. */
  readonly predicate: string;
}

/** A VM that is last known to be on a host that does not answer has not changed, for all that anybody knows. */
export function vmChanges(fleet: Fleet, then: Snapshot, now: Snapshot): VmChange[] {
  const changes: VmChange[] = [];
  then.vms.forEach((before, vm) => {
    const add = (of: VmChange['of'], predicate: string): void => void changes.push({ vm, of, predicate });
    const after = now.vms.get(vm);
    if (!after) return isReachable(now, before.host) ? add('room', `is gone from ${quoted(before.host)}`) : undefined;
    if (after.host !== before.host) add('room', `has moved from ${quoted(before.host)} to ${quoted(after.host)}`);
    if (!sameSize(after.size, before.size))
      add('room', `has been resized from ${formatSize(before.size)} to ${formatSize(after.size)}`);
    if (!isReachable(now, after.host)) return;
    if (after.running !== before.running) add('power', after.running ? 'has been started' : 'has stopped');
    if (!isReachable(then, before.host)) return;
    if ((after.unfinished === undefined) !== (before.unfinished === undefined))
      add('power', after.unfinished === undefined ? 'is no longer unfinished' : `is unfinished (${after.unfinished})`);

    // A hand-written snapshot has no marks, and its VMs were taken to be as the model has them.
    const declared = before.fingerprint ? undefined : fleet.vms.get(vm);
    const settings = declared ? settingsToChange(declared, after) : differingKeys(before, after);
    if (settings.length > 0) add('fleet', `has another value for ${listed(settings.map(quoted))}`);
    if (after.fingerprint && after.protect !== (declared ?? before).protect)
      add('fleet', after.protect ? 'is protected now' : 'is no longer protected');
  });
  now.vms.forEach(({ host }, vm) => {
    if (!then.vms.has(vm)) changes.push({ vm, of: 'fleet', predicate: `has appeared on ${quoted(host)}` });
  });
  return changes;
}

function differingKeys({ fingerprint: before }: ObservedVm, { fingerprint: after }: ObservedVm): string[] {
  return before && after ? Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]) : [];
}
