import type { JournalEntry, State, StoredState } from './store.js';

/** The saved state, brought up to date with the steps that were recorded after it. */
export function replay(saved: State, journal: Iterable<JournalEntry>): StoredState {
  const vms = new Map(saved.vms);
  const begun = new Map<string, JournalEntry>();
  for (const entry of journal) {
    // Every plan numbers its steps from the start, so the id alone could end a step of an earlier run.
    const step = JSON.stringify([entry.step, entry.action, entry.vm]);
    if (entry.event === 'begin') begun.set(step, entry);
    else begun.delete(step);
    if (entry.event !== 'done') continue;
    if (entry.action === 'delete') vms.delete(entry.vm);
    else if (entry.sighting) vms.set(entry.vm, entry.sighting);
  }
  // A step tells of one VM and not of the others on its host, so it does not make that host an observed one.
  return { hosts: saved.hosts, vms, unfinished: [...begun.values()] };
}
