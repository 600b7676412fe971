// What can be found wrong with policies and lazy `when`s before anything has been observed.
import { didYouMean, quoted } from '../../diagnostics/index.js';
import { guardsOf, holdNow, PolicyChecker } from '../../language/index.js';
import type { Attribute, Component, Description, Report } from '../../language/index.js';
import type { Roster } from '../smartfrog/roster.js';
import type { FoundPolicy } from './find-policies.js';
import type { Inputs } from './inputs.js';

interface Parts {
  readonly policies: readonly FoundPolicy[];
  readonly whens: readonly Attribute[];
  readonly roster: Roster;
  readonly inputs: Inputs;
}

const PACING_KEYS = ['sustain', 'cooldown'];

export function checkDynamics(
  description: Description,
  { policies, whens, roster, inputs }: Parts,
  report: Report,
): void {
  const checker = new PolicyChecker(inputs, report);
  const tryOut = (conditions: readonly Attribute[], check: () => void): void => {
    const [errors, excused] = [report.errorCount, checker.excused];
    check();
    if (report.errorCount > errors || checker.excused > excused) return;
    const trial = holdNow(description, conditions);
    for (const { message, span, notes, hint } of 'problems' in trial ? trial.problems : [])
      if (span) report.add({ message, span, explain: () => ({ notes, hint }) });
  };
  for (const { name, body } of policies) {
    if (roster.sections.policies.has(name))
      report.error(`two policies are named ${quoted(name)}`, body.span, 'give each a `name` of its own');
    tryOut(guardsOf(body), () => checker.checkPolicy(body));
    warnOfSlips(body, report);
  }
  for (const when of whens) tryOut([when], () => checker.checkLinks(when));
}

/** A misspelt `cooldown` would pass for an attribute of the user's own. */
function warnOfSlips(policy: Component, report: Report): void {
  for (const { key, declared } of policy.attributes) {
    const hint = PACING_KEYS.includes(key) ? undefined : didYouMean(key, PACING_KEYS);
    if (hint !== undefined) report.warn(`a policy makes no use of ${quoted(key)}`, declared.nameSpan, hint);
  }
}
