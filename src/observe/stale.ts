// Which copies are those that were given up on a fenced host.
import type { ObservedVm } from '../fleet/index.js';
import type { JournalEntry, State } from '../state/index.js';
import { isRecent, mayYetTakeEffect } from './doubts.js';

type StaleEntry = NonNullable<State['stale']>[number];

/** Oldest first. An entry is void once state has its VM on that host again, or on its way to or from it. */
export function staleEntries({ stale = [], vms, unfinished }: State): StaleEntry[] {
  const isBack = ({ vm, host }: StaleEntry): boolean =>
    vms.get(vm)?.host === host ||
    unfinished.some((step) => step.vm === vm && step.action !== 'delete' && [step.host, step.from].includes(host));
  return stale.filter((entry) => !isBack(entry));
}

/** The delete of a stale copy tells nothing of where the VM is. */
export const isRemoval = ({ action, vm, host }: JournalEntry, entries: readonly StaleEntry[]): boolean =>
  action === 'delete' && entries.some((entry) => entry.vm === vm && entry.host === host);

/**
 * Whether a call may yet make the VM elsewhere. It is not made again beside a copy that runs, so with such a copy the
 * doubt lasts only as long as a call may.
 */
export function mayYetAppear(steps: readonly JournalEntry[], copies: readonly ObservedVm[], stepMs: number): boolean {
  const isOneRunning = copies.some(({ running }) => running);
  return steps.some(
    (step) => step.action !== 'delete' && mayYetTakeEffect(step) && (!isOneRunning || isRecent(step, stepMs)),
  );
}

/** The copy that is the VM again, if the VM is nowhere else. `copies` are in the order in which they were given up. */
export const heirAmong = (copies: readonly ObservedVm[]): ObservedVm | undefined =>
  copies.findLast(({ running }) => running) ?? copies.at(-1);
