import { isPlan, type Outcome, type Step } from './plan.js';

const VERSION = 1;

export function stepToJson(step: Step): object {
  const { id, action, vm, after, because, disruption } = step;
  const where = step.action === 'migrate' ? { from: step.from, to: step.to } : { host: step.host };
  return { id, action, vm, ...where, after, because, disruption };
}

/** With thousands of keys, this takes less than half the time of `Object.fromEntries`. */
function recordOf(map: ReadonlyMap<string, string>): Record<string, string> {
  const record = Object.create(null) as Record<string, string>;
  map.forEach((value, key) => (record[key] = value));
  return record;
}

/** What `plan --json` prints. */
export function outcomeToJson(outcome: Outcome): object {
  const head = { version: VERSION, status: outcome.status };
  if (isPlan(outcome)) {
    const { placement, steps, broken, score, bound, held } = outcome;
    return {
      ...head,
      placement: recordOf(placement),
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
