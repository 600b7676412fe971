import { isReachable, type Snapshot } from '../fleet/index.js';
import type { Task } from './task.js';

/** Deletes what fenced hosts still have of the VMs that are seen on other hosts. */
export function removeStaleCopies(snapshot: Snapshot): Task[] {
  const latest = new Map<string, string>();
  // Calls for one VM never overlap, and a copy that runs must not wait for one that does not.
  const copies = (snapshot.stale ?? []).toSorted((a, b) => Number(b.running) - Number(a.running));
  return copies.flatMap(({ vm, host }, index): Task | [] => {
    const survivor = snapshot.vms.get(vm);
    if (!survivor || survivor.host === host || !isReachable(snapshot, survivor.host)) return [];
    const { size } = snapshot.hosts.get(host)?.foreign.find(({ name }) => name === vm) ?? survivor;
    const [id, before] = [`r${index + 1}`, latest.get(vm)];
    latest.set(vm, id);
    return {
      id,
      action: 'delete',
      vm,
      host,
      size,
      after: before === undefined ? [] : [before],
      reason: 'stale',
      because: `it is on ${survivor.host} since ${host} was fenced, so the stale copy on ${host} is deleted`,
      staleBeside: survivor.host,
    };
  });
}
