import type { JournalEntry, State } from './store.js';

/** The saved state, brought up to date with the steps that were recorded after it. */
export function replay(saved: State, journal: Iterable<JournalEntry>): State {
  const vms = new Map(saved.vms);
  const doubtful = new Map<string, JournalEntry[]>();
  for (const entry of [...saved.unfinished, ...journal]) {
    // A failed step may have taken effect too, so only a success settles where its VM is.
    if (entry.event !== 'done') {
      doubtful.set(entry.vm, [...(doubtful.get(entry.vm) ?? []).filter(({ host }) => host !== entry.host), entry]);
      continue;
    }
    doubtful.delete(entry.vm);
    if (entry.action === 'delete') vms.delete(entry.vm);
    else if (entry.sighting) vms.set(entry.vm, entry.sighting);
  }
  // A step tells of one VM and not of the others on its host, so it does not make that host an observed one.
  const { hosts, overrides, stale } = saved;
  return { hosts, vms, unfinished: [...doubtful.values()].flat(), overrides, stale };
}
