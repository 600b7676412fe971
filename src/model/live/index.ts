import { Failure, inOneLine, quoted } from '../../diagnostics/index.js';
import { attributeName, type Seen, type Verdict } from '../../fleet/index.js';
import { changesBy, componentAt, guardsOf, holdNow, isLazy, namesOf } from '../../language/index.js';
import type { Attribute, Component, Description, Evaluation, Report } from '../../language/index.js';
import type { Roster } from '../smartfrog/roster.js';
import { checkDynamics } from './checks.js';
import type { Condition, DynamicPolicy, Dynamics, Unsettled, World } from './dynamics.js';
import { findPolicies, type FoundPolicy } from './find-policies.js';
import { Inputs } from './inputs.js';
import { formulaAt, valueAt } from './written.js';

export interface Written {
  readonly roster: Roster;
  readonly metrics: ReadonlyMap<Component, string>;
}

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
  // An override may take away what one policy reads, which must not make the model invalid for all the others.
  if (!description.resolver.options.changes)
    checkDynamics(description, { policies: found, whens: lazyWhens.map(({ when }) => when), roster, inputs }, report);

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
    formulaAt: (path) => formulaAt(description.root, path),
  };
}
