// A `DynamicPolicyEvaluation`, at run time. Its effects are worked out and given back; none changes the description.
import { Failure, quoted } from '../../diagnostics/index.js';
import { eagerly } from '../constraints/eager.js';
import { applyEffectsIn, isEffects, isGuard } from '../constraints/effects.js';
import type { Description } from '../description.js';
import { functionNamedBy } from '../functions/forms.js';
import { argumentsOf, Invocation } from '../functions/invocation.js';
import type { Effect } from '../link/machine.js';
import { Planned, withValues } from '../link/stage.js';
import { declare, namesOf, NO_TAGS, type Attribute, type Component } from '../tree/component.js';
import { bodyOf, type Expression } from '../tree/expression.js';
import { is, typeName, type Outcome, type Value } from '../tree/value.js';
import type { Change } from './changes.js';
import { Moment, type Evaluation } from './moment.js';
import { INPUT_TAG, store } from './stored.js';

const POLICY = 'DynamicPolicyEvaluation';

export function isPolicy(written: Expression): boolean {
  const body = bodyOf(written);
  return body !== undefined && !body.undeployed && functionNamedBy(body) === POLICY;
}

/** The body of the policy that this value is, if it is one. */
export function policyIn(value: Outcome | undefined): Component | undefined {
  return is('deferred', value) && value.spreads && isPolicy(value.expression) ? bodyOf(value.expression) : undefined;
}

export const guardsOf = (policy: Component): Attribute[] => policy.attributes.filter(isGuard);
export const effectsOf = (policy: Component): Attribute[] => policy.attributes.filter(isEffects);

/** Whether all these attributes are true now. */
export function holdNow({ resolver }: Description, conditions: readonly Attribute[]): Evaluation<boolean> {
  return Moment.evaluate(resolver, conditions, (moment) =>
    conditions.every((condition) => {
      const value = moment.valueOf(eagerly(moment.resolver, condition)) as Value;
      if (typeof value === 'boolean') return value;
      throw Failure.of(`${quoted(condition.declared.name)} must be a boolean, but is ${typeName(value)}`, {
        span: condition.declared.valueSpan,
        hint: 'compare it with something, as in `(LAZY load:value > 80)`',
      });
    }),
  );
}

/** Evaluates a policy's functions in order, and then its effects. Of two on one attribute, the later counts. */
export function changesBy(description: Description, policy: Component): Evaluation<Change[]> {
  return Moment.evaluate(description.resolver, policy, (moment) => {
    const { resolver } = moment;
    const call = new Invocation(POLICY, policy, [], resolver);
    // A plain component is data for the others to read, and may hold what they have no need of.
    const functions = argumentsOf(policy).filter(
      (each) => !isGuard(each) && !isEffects(each) && !(is('component', each.written) && !isFunction(each.written)),
    );
    const whole = new Planned(policy, declare(policy.name, policy.span), NO_TAGS, null, () =>
      withValues('whole', functions, () => applyEffectsIn(call)),
    );
    moment.valueOf(resolver.standIns.force(whole));
    const changes = moment.effects.all().map((effect) => changeOf(effect, policy, moment));
    return [...new Map(changes.map((change) => [JSON.stringify(change.path), change])).values()];
  });
}

const isFunction = (component: Component): boolean => functionNamedBy(component) !== undefined;

/** The component that these names lead to from the top of the file, as far as it is resolved. */
export function componentAt(root: Component, names: readonly string[]): Component | undefined {
  return names.reduce<Component | undefined>((at, name) => {
    const attribute = at?.find(name);
    if (!attribute || attribute.tags.includes(INPUT_TAG)) return undefined;
    const { value = attribute.written } = attribute;
    return is('component', value) ? value : is('deferred', value) ? policyIn(value) : undefined;
  }, root);
}

function changeOf({ target, key, update }: Effect, policy: Component, moment: Moment): Change {
  const { root, solver } = moment.resolver;
  const refuse = (message: string, hint: string): never => {
    throw Failure.of(message, { span: update.declared.valueSpan, hint });
  };
  const isNamed = (component: Component): boolean => componentAt(root, namesOf(component)) === component;
  if (!isNamed(target))
    refuse(
      `an effect cannot change ${quoted(key)} in ${quoted(target.name)}, which no path of the model leads to`,
      'observed values are read-only; any other component needs a name of its own, outside of any vector or function',
    );
  solver?.unknownsIn([update], false);
  const value = store(update.value, {
    owns: (component) => !isNamed(component) || isWithin(component, policy),
    valueOf: (attribute) => moment.valueOf(attribute),
    otherwise: (text) =>
      refuse(`an effect cannot keep ${text} in ${quoted(key)}`, 'give a number, a text, a boolean, a vector or a link'),
  });
  return { path: [...namesOf(target), key], value };
}

function isWithin(component: Component | undefined, outer: Component): boolean {
  while (component && component !== outer) component = component.parent;
  return component === outer;
}
