// Puts a plan's status and bound into words that claim no more than they prove. Scores compare in strict order, so
// the bound on one measure holds only among the plans that do as well on the measures before it.
import { counted, figure } from '../../diagnostics/index.js';
import type { Fleet } from '../../fleet/index.js';
import type { Plan } from '../../plan/plan.js';

export const SOFT_PRIORITIES = ['high', 'medium', 'low'] as const;

const UNPROVED = 'this one is not proved best.';

export function proofOf({ status, score, bound }: Plan, fleet: Fleet): string {
  const priorities = new Set([...fleet.rules.values()].map((rule) => rule.priority));
  const givesWay = SOFT_PRIORITIES.some((priority) => score[priority] > 0);
  const hasSoftRules = SOFT_PRIORITIES.some((priority) => priorities.has(priority));
  const noRival = givesWay
    ? 'No plan that does as well on the soft rules'
    : `No plan${hasSoftRules ? ' that keeps every rule' : ''}`;

  if (status === 'optimal') {
    if (!givesWay)
      return score.migrations > 0
        ? `No plan migrates fewer${hasSoftRules ? ' and keeps every rule' : ''}.`
        : 'No VM has to move.';
    return `No plan does better on the soft rules${score.migrations > 0 ? ', or as well with fewer migrations' : ''}.`;
  }

  const open = SOFT_PRIORITIES.find((priority) => bound[priority] !== score[priority]);
  if (open) {
    if (bound[open] === 0) return `A plan may exist that breaks fewer ${open}-priority rules; ${UNPROVED}`;
    const stronger = SOFT_PRIORITIES.slice(0, SOFT_PRIORITIES.indexOf(open));
    const among = stronger.some((priority) => priorities.has(priority)) ? ' that does as well on stronger rules' : '';
    return `No plan${among} breaks fewer than ${counted(bound[open], `${open}-priority rule`)}; ${UNPROVED}`;
  }
  if (bound.migrations > 0) return `${noRival} migrates fewer than ${figure(bound.migrations)}; ${UNPROVED}`;
  return score.migrations > 0 ? `A plan may exist that migrates fewer; ${UNPROVED}` : 'This plan is not proved best.';
}
