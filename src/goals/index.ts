// The goals of `constraint` rules. The logic engine is loaded only for a fleet that has one.
import type { Fleet, GoalRule, Relation, Snapshot } from '../fleet/index.js';
import type * as Relations from './relation.js';

let relations: typeof Relations | undefined;

/** Must have ended, on this thread, before `relationOf` is called. Loading a model and deciding both see to that. */
export async function loadGoals({ rules }: Fleet): Promise<void> {
  if ([...rules.values()].some((rule) => rule.type === 'constraint')) relations ??= await import('./relation.js');
}

/** What the rule asks of those of its VMs that `haveHost`. */
export function relationOf(
  fleet: Fleet,
  snapshot: Snapshot,
  rule: GoalRule,
  haveHost: (vm: string) => boolean,
): Relation {
  if (!relations) throw new Error('the goals of a rule are needed before `loadGoals` has ended');
  return relations.relationAmong(fleet, snapshot, rule, haveHost);
}
