import { isReachable, isStaleCopy, sortedNames, type Fleet, type Snapshot } from '../fleet/index.js';
import type { JournalEntry, Sighting, State } from '../state/index.js';
import { isRecent, mayYetTakeEffect } from './doubts.js';
import { staleEntries } from './stale.js';

/** A call whose effect has not shown for so long is taken to have had none. */
const DOUBT_MS = 24 * 60 * 60 * 1000;

/** For a VM that the model lacks. */
export const isUnclaimed = ({ vms }: State, name: string): boolean =>
  !vms.has(name) || vms.get(name)?.unclaimed === true;

/** What is worth remembering of a snapshot. */
export function stateFrom(fleet: Fleet, snapshot: Snapshot, before: State): State {
  const vms = new Map<string, Sighting>();
  snapshot.vms.forEach(({ host, size, protect, dependsOn, awaitsDeclaration }, name) => {
    const declared = fleet.vms.get(name);
    const waiting = awaitsDeclaration && !declared && { awaitsDeclaration };
    const unclaimed = !declared && !awaitsDeclaration && isUnclaimed(before, name) && { unclaimed: true };
    vms.set(name, { host, size, protect, dependsOn: declared?.dependsOn ?? dependsOn, ...waiting, ...unclaimed });
  });
  const silent = new Set<string | undefined>();
  snapshot.hosts.forEach(({ reachable, assumedEmpty }, name) => !reachable && !assumedEmpty && silent.add(name));
  // A VM is gone only when every host has said so.
  if (silent.size > 0)
    for (const name of snapshot.vanished ?? []) {
      const sighting = before.vms.get(name);
      if (sighting) vms.set(name, sighting);
    }

  const doubled = new Set(snapshot.doubled?.map(({ name }) => name));
  const isOpen = (entry: JournalEntry): boolean => {
    if (silent.has(entry.host) || silent.has(entry.from) || doubled.has(entry.vm)) return true;
    const bringsVm = entry.action !== 'delete';
    return (
      bringsVm &&
      mayYetTakeEffect(entry) &&
      isRecent(entry, DOUBT_MS) &&
      snapshot.vms.get(entry.vm)?.host !== entry.host
    );
  };
  const seen = [...snapshot.hosts].flatMap(([name, host]) => (host.neverSeen ? [] : name));
  // Only the host itself can say that it has no copy, even if it has left the model for a while.
  const stale = staleEntries(before).filter(({ vm, host }) =>
    fleet.hosts.has(host) && isReachable(snapshot, host) ? isStaleCopy(snapshot, vm, host) : vms.get(vm)?.host !== host,
  );
  const { overrides } = before;
  return { hosts: sortedNames(seen), vms, unfinished: before.unfinished.filter(isOpen), overrides, stale };
}
