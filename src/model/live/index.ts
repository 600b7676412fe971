import { didYouMean, Failure, inOneLine, quoted } from '../../diagnostics/index.js';
import { attributeName, type Json, type Seen, type Verdict } from '../../fleet/index.js';
import { changesBy, componentAt, guardsOf, holdNow, INPUT_TAG, isLazy, PolicyChecker } from '../../language/index.js';
import { is, namesOf, store } from '../../language/index.js';
import type { Attribute, Component, Description, Evaluation, Report } from '../../language/index.js';
import type { Roster } from '../smartfrog/roster.js';
import type { Condition, DynamicPolicy, Dynamics, Unsettled, World } from './dynamics.js';
import { findPolicies, type FoundPolicy } from './find-policies.js';
import { Inputs } from './inputs.js';

export interface Written {
  readonly roster: Roster;
  readonly metrics: ReadonlyMap<Component, string>;
}

const PACING_KEYS = ['sustain', 'cooldown'];

/** Each round sees the same attributes again. */
const names = new WeakMap<Attribute, string>();

function nameOf(attribute: Attribute): string {
  let name = names.get(attribute);
  if (name === undefined) names.set(attribute, (name = attributeName([...namesOf(attribute.owner), attribute.key])));
  return name;
}

function seenIn({ seen }: Evaluation<unknown>): Seen {
  return Object.fromEntries(seen.map(({ attribute, value }) => [nameOf(attribute), value]));
}

function unsettled(evaluation: Exclude<Evaluation<unknown>, { result: unknown }>): Unsettled {
  return 'lacking' in evaluation
    ? { is: 'unknown', why: evaluation.lacking }
    : { is: 'faulty', why: inOneLine(new Failure(evaluation.problems)) };
}

/** Undefined for a model that has nothing to evaluate and has never been changed, whose tree need not be kept. */
export function dynamicsOf(
  description: Description,
  fleet: Component,
  { roster, metrics }: Written,
  report: Report,
): Dynamics | undefined {
  const found = findPolicies(fleet, description, report);
  const lazyWhens = [...roster.sections.rules.values()].flatMap(({ name, component }) => {
    const when = component.find('when');
    return when && isLazy(when.value) ? { name, when } : [];
  });
  if (found.length + lazyWhens.length === 0 && !description.resolver.options.changes) return undefined;

  const inputs = new Inputs(roster.entries.values(), metrics);
  const checker = new PolicyChecker(inputs, report);
  for (const { name, body } of found) {
    if (roster.sections.policies.has(name))
      report.error(`two policies are named ${quoted(name)}`, body.span, 'give each a `name` of its own');
    checker.checkPolicy(body);
    warnOfSlips(body, report);
  }
  for (const { when } of lazyWhens) {
    const errorsBefore = report.errorCount;
    checker.checkLinks(when);
    // It would leave its rule out of every plan.
    const trial = report.errorCount === errorsBefore ? holdNow(description, [when]) : undefined;
    if (trial && 'problems' in trial) report.problems.push(...trial.problems);
  }

  const judge = (conditions: readonly Attribute[], world: World): Verdict => {
    const evaluation = inputs.in(world, () => holdNow(description, conditions));
    const seen = seenIn(evaluation);
    return 'result' in evaluation
      ? { is: evaluation.result ? 'true' : 'false', seen }
      : { ...unsettled(evaluation), seen };
  };
  const policyOf = ({ body, ...paced }: FoundPolicy): DynamicPolicy => {
    const guards = guardsOf(body);
    return {
      ...paced,
      judge: (world) => judge(guards, world),
      effects: (world) => {
        const evaluation = inputs.in(world, () => changesBy(description, body));
        const seen = seenIn(evaluation);
        if (!('result' in evaluation)) return { ...unsettled(evaluation), seen };
        for (const { path } of evaluation.result) {
          const target = componentAt(description.root, path.slice(0, -1));
          const why = target && inputs.whyFixed(target, path.at(-1) ?? '');
          if (why) return { is: 'faulty', why: `it cannot change ${quoted(attributeName(path))}: ${why}`, seen };
        }
        return { changes: evaluation.result, seen };
      },
    };
  };
  return {
    policies: found.map(policyOf),
    conditions: lazyWhens.map(({ name, when }): Condition => {
      const whens = [when];
      return { rule: name, span: when.declared.valueSpan, judge: (world) => judge(whens, world) };
    }),
    valueAt: (path) => valueAt(description.root, path),
  };
}

/** A misspelt `cooldown` would pass for an attribute of the user's own. */
function warnOfSlips(policy: Component, report: Report): void {
  for (const { key, declared } of policy.attributes) {
    const hint = PACING_KEYS.includes(key) ? undefined : didYouMean(key, PACING_KEYS);
    if (hint !== undefined) report.warn(`a policy makes no use of ${quoted(key)}`, declared.nameSpan, hint);
  }
}

function valueAt(root: Component, path: readonly string[]): Json | undefined {
  const owner = componentAt(root, path.slice(0, -1));
  const attribute = owner?.find(path.at(-1) ?? '');
  if (!attribute || attribute.tags.includes(INPUT_TAG)) return owner && null;
  // Within a policy, only constants have been evaluated.
  const valueOf = ({ value, written, owner: scope }: Attribute): Attribute['value'] =>
    value !== undefined
      ? value
      : is('component', written)
        ? written
        : { kind: 'deferred', spreads: true, expression: written, scope };
  const owns = (component: Component | undefined): boolean => {
    while (component && !(component.parent === owner && component.name === attribute.key)) component = component.parent;
    return component !== undefined;
  };
  return store(valueOf(attribute), { owns, valueOf, otherwise: (text) => ({ text }) });
}
