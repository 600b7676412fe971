// What the journal's unfinished steps mean for one VM.
import type { DoubledVm, Migration, ObservedVm } from '../fleet/index.js';
import type { JournalEntry, Sighting } from '../state/index.js';

export const mayYetTakeEffect = (entry: JournalEntry): boolean =>
  entry.event === 'begin' || (entry.event === 'failed' && entry.unsure === true);

export const isRecent = (entry: JournalEntry, limitMs: number): boolean =>
  Date.now() - Date.parse(entry.time) < limitMs;

export function doubledVm(
  name: string,
  found: readonly ObservedVm[],
  unfinished: readonly JournalEntry[],
  stepMs: number,
): DoubledVm {
  const copies = found.map(({ host, running }) => ({ host, running }));
  const step = unfinished.findLast(({ from, host }) => copies.every((copy) => [from, host].includes(copy.host)));
  if (step?.from === undefined) return { name, copies };
  // Within the time that a call may take, the platform may still be at work on it.
  const goesOn = step.event === 'failed' && step.accepted && isRecent(step, stepMs);
  return { name, copies, migration: { from: step.from, to: step.host }, ...(goesOn && { goesOn }) };
}

/** For a VM that no host has: some platforms list it nowhere while they move it. */
export function transitOf(unfinished: readonly JournalEntry[], stepMs: number): Migration | undefined {
  const step = unfinished.findLast((entry) => mayYetTakeEffect(entry) && isRecent(entry, stepMs));
  return step?.from === undefined ? undefined : { from: step.from, to: step.host };
}

/** For a VM that no host has: the host that was asked to create it, or to replace it. */
export function expectedHostOf(unfinished: readonly JournalEntry[]): string | undefined {
  return unfinished.findLast((entry) => mayYetTakeEffect(entry) && entry.action !== 'delete' && !entry.from)?.host;
}

/** Where the VM was last seen, and where each step that may have taken effect would have it. */
export function possibleSightings(last: Sighting | undefined, unfinished: readonly JournalEntry[]): Sighting[] {
  const ofSteps = unfinished.flatMap(({ sighting, host, from }) =>
    sighting ? [host, ...(from === undefined ? [] : [from])].map((end) => ({ ...sighting, host: end })) : [],
  );
  return last ? [last, ...ofSteps] : ofSteps;
}
