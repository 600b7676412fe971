// What only history can tell of a saved plan: the hosts may look as they did, and have other VMs of the same names.
import { Failure, listed, quoted } from '../../diagnostics/index.js';
import type { SavedPlan } from '../../plan/file/format.js';
import type { RunRecord } from '../../state/index.js';

const whoAndWhen = ({ user, machine, started }: RunRecord): string => `by ${user} on ${machine} at ${started}`;

export function refuseRepeat({ id }: SavedPlan, history: readonly RunRecord[]): void {
  const run = history.findLast(({ plan, outcome }) => plan === id && outcome === 'complete');
  if (run)
    throw Failure.of(`this plan was already applied, ${whoAndWhen(run)}`, {
      hint: '`sf plan` shows whether anything is left to do',
    });
}

export function changesInHistory({ id, savedAt, plan }: SavedPlan, history: readonly RunRecord[]): string[] {
  const stepped = new Set(plan.steps.map(({ vm }) => vm));
  const mayHaveActed = ({ outcome }: { outcome: string }): boolean => outcome === 'done' || outcome === 'planned';
  return history.flatMap((run) => {
    if (run.plan === id || Date.parse(run.started) <= Date.parse(savedAt)) return [];
    const vms = new Set(run.steps.flatMap((step) => (mayHaveActed(step) && stepped.has(step.vm) ? step.vm : [])));
    if (vms.size === 0 && !run.omitted?.some(mayHaveActed)) return [];
    const what = vms.size > 0 ? listed([...vms].map(quoted)) : 'more VMs than history lists';
    return `\`sf ${run.command}\`, run ${whoAndWhen(run)}, has worked on ${what}`;
  });
}
