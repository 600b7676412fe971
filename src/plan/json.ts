import { attributeName, type Override } from '../fleet/index.js';
import { isPlan, type Outcome, type Step } from './plan.js';

const VERSION = 1;

export function stepToJson(step: Step): object {
  const { id, action, vm, after, because, disruption, late } = step;
  const where = step.action === 'migrate' ? { from: step.from, to: step.to } : { host: step.host };
  const json = { id, action, vm, ...where, after, because, disruption };
  if (!late) return json;
  const values = late.values.map(({ setting, from, known }) => ({
    setting,
    from,
    status: known ? 'known' : 'known after apply',
  }));
  return { ...json, late: values, conditional: late.conditional || undefined };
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

type OverrideJson = Omit<Override, 'path' | 'formula'> & { readonly attribute: string };

export function overrideToJson({ path, value, was, policy, time }: Override): OverrideJson {
  return { attribute: attributeName(path), value, was, policy, time };
}

/** Nothing for a plan that no policy has had a say in. */
export function overridesToJson(overrides: readonly Override[] = []): object {
  return overrides.length === 0 ? {} : { overrides: overrides.map(overrideToJson) };
}
