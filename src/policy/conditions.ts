// Rules whose `when` depends on what is observed.
import { quoted, warning, type Problem } from '../diagnostics/index.js';
import type { Model, World } from '../model/index.js';

export interface Suspension {
  /** The rules that are not in force now. */
  readonly rules: readonly string[];
  readonly warnings: readonly Problem[];
}

/** A rule is in force only while its `when` is true, and so not while that is unknown. */
export function suspendedRules({ dynamics }: Model, world: World): Suspension {
  const [rules, warnings]: [string[], Problem[]] = [[], []];
  for (const condition of dynamics?.conditions ?? []) {
    const { rule, span } = condition;
    const verdict = condition.judge(world);
    if (verdict.is !== 'true') rules.push(rule);
    if ('why' in verdict) warnings.push(warning(`the rule ${quoted(rule)} is not in force: ${verdict.why}`, { span }));
  }
  return { rules, warnings };
}

export function withoutRules(model: Model, suspended: readonly string[]): Model {
  if (suspended.length === 0) return model;
  const rules = new Map(model.fleet.rules);
  for (const name of suspended) rules.delete(name);
  return { ...model, fleet: { ...model.fleet, rules } };
}
