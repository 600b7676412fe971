import type { Mark, Migration } from '../fleet/index.js';
import { hostOfStep, type Step } from '../plan/index.js';
import type { VmSpec } from '../provider/index.js';
import type { JournalEntry } from '../state/index.js';

/** A plan's step, or one of the kinds that no plan has. */
export type Task = Step & {
  /** An update that makes a foreign VM this fleet's. */
  readonly adopts?: 'declared' | 'undeclared';
  /** A delete of the copy that this migration left behind. */
  readonly leftoverOf?: Migration;
  /** A delete of the copy that was given up on a fenced host. The VM itself is on this one. */
  readonly staleBeside?: string;
};

/** What a task hands to its provider. */
export interface Order {
  readonly spec: VmSpec;
  readonly mark: Mark;
}

/** These give the VM its settings and mark, and start it. */
export const appliesSettings = (action: Step['action']): boolean => action === 'create' || action === 'update';

/** For the delete of a leftover or a stale copy, the host of the copy that stays. */
export function survivorOf(task: Task): string | undefined {
  if (task.staleBeside !== undefined) return task.staleBeside;
  const { from, to } = task.leftoverOf ?? {};
  return hostOfStep(task) === from ? to : from;
}

/** The delete of a leftover stands in the journal as its migration, which alone explains the two copies. */
export function journalEntry(task: Task, { protect, dependsOn, imported }: Mark): Omit<JournalEntry, 'event'> {
  const common = { step: task.id, time: new Date().toISOString(), vm: task.vm };
  const host = hostOfStep(task);
  const sighting = {
    host: survivorOf(task) ?? host,
    size: task.size,
    protect,
    dependsOn,
    ...(imported && { awaitsDeclaration: true }),
  };
  if (task.leftoverOf)
    return { ...common, action: 'migrate', from: task.leftoverOf.from, host: task.leftoverOf.to, sighting };
  if (task.action === 'delete') return { ...common, action: 'delete', host };
  return { ...common, action: task.action, host, sighting, ...(task.action === 'migrate' && { from: task.from }) };
}
