import { isPlan, type Outcome, type Step } from './plan.js';

const VERSION = 1;

export function stepToJson(step: Step): object {
  const { id, action, vm, after, because, disruption } = step;
  const where = step.action === 'migrate' ? { from: step.from, to: step.to } : { host: step.host };
  return { id, action, vm, ...where, after, because, disruption };
}

/** What `plan --json` prints. */
export function outcomeToJson(outcome: Outcome): object {
  const head = { version: VERSION, status: outcome.status };
  if (isPlan(outcome)) {
    const { placement, steps, broken, score, bound, held } = outcome;
    return {
      ...head,
      placement: Object.fromEntries(placement),
      steps: steps.map(stepToJson),
      broken,
      score,
      bound,
      held,
    };
  }
  const empty = { ...head, placement: {}, steps: [] };
  if (outcome.status === 'unknown') return { ...empty, message: outcome.message, hint: outcome.wayOut };
  const { rules, hosts, vms, message, wayOut } = outcome.conflict;
  return { ...empty, conflict: { rules, hosts, vms }, message, hint: wayOut };
}
