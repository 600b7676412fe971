import type { JournalEntry, Sighting, State } from '../state/index.js';
import { staleEntries } from './stale.js';

/**
 * The state once `host` has been fenced and `vms` are given up on it, so that they count as missing. Any other host
 * that may have one of them stays in the journal: while that host does not answer, the VM is taken to be there.
 */
export function writtenOff(state: State, host: string, vms: readonly string[]): State {
  const given = new Set(vms);
  const isTie = (step: JournalEntry): boolean => given.has(step.vm) && (step.host === host || step.from === host);
  const leads = [...given].flatMap((vm) => leadFrom(state.vms.get(vm), vm, host));
  const otherEnds = state.unfinished.filter(isTie).flatMap((step) => otherEndOf(step, host));
  const earlier = staleEntries(state).filter((entry) => entry.host !== host || !given.has(entry.vm));
  return {
    ...state,
    vms: new Map([...state.vms].filter(([vm]) => !given.has(vm))),
    // Of the entries for one VM and host the last one counts, so those that tell more come later.
    unfinished: [...leads, ...state.unfinished.filter((step) => !isTie(step)), ...otherEnds],
    stale: [...earlier, ...[...given].map((vm) => ({ vm, host }))],
  };
}

/** As a sighting it would make the VM a vanished one, which is not created while the fenced host is silent. */
function leadFrom(sighting: Sighting | undefined, vm: string, fenced: string): JournalEntry | [] {
  if (!sighting || sighting.host === fenced) return [];
  const step = { step: 'fence', action: 'create', vm, host: sighting.host, time: new Date().toISOString() } as const;
  return { ...step, sighting, event: 'failed', error: `it was on its way to ${fenced}, which was fenced` };
}

/** A migration may yet leave its VM at its other end, as a create in doubt may. So it is made again there. */
function otherEndOf({ from, ...step }: JournalEntry, fenced: string): JournalEntry | [] {
  if (from === undefined) return [];
  const host = from === fenced ? step.host : from;
  return { ...step, action: 'create', host, ...(step.sighting && { sighting: { ...step.sighting, host } }) };
}
