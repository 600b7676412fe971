import { quoted } from '../../diagnostics/index.js';
import { functionNamedBy } from '../functions/forms.js';
import { argumentsOf, BadArguments, Invocation, type Builtin } from '../functions/invocation.js';
import { inOrder, withValue, withValues, type Next, type Progress } from '../link/stage.js';
import { ANONYMOUS, Attribute, declare, HIDDEN, isCall, isTemplate, NO_TAGS } from '../tree/component.js';
import type { Component, ResolvedAttribute } from '../tree/component.js';
import { linkTo } from '../tree/expression.js';
import { explainMiss, takeStep } from '../tree/lookup.js';
import { is } from '../tree/value.js';
import { aggregationIn, instructionsOf, isInstruction } from './aggregation.js';
import { eagerly } from './eager.js';
import { withMembers, withValuesAt } from './members.js';

/** NULL removes the attribute. */
function write(call: Invocation, target: Component, key: string, update: ResolvedAttribute): void {
  const solver = call.machine.solving();
  const old = target.find(key);
  if (old?.tags.includes('sfFinal'))
    call.refuse(`cannot change ${quoted(key)}, which is final`, 'remove its `sfFinal` tag, or this effect', update);
  if (call.machine.live) return call.machine.live.effects.push({ target, key, update });
  const { nameSpan, valueSpan } = update.declared;
  if (update.value === null) {
    // The walk may be in the middle of the component, so the attributes keep their places.
    const gap = new Attribute(
      target,
      declare(ANONYMOUS, nameSpan, nameSpan, `${HIDDEN}removed ${target.attributes.indexOf(old as Attribute)}`),
      ['sfTemp'],
      null,
    );
    if (old) solver.overwrite(gap, key);
    return;
  }
  const attribute = new Attribute(
    target,
    old?.declared ?? declare(key, nameSpan, valueSpan),
    old?.tags ?? NO_TAGS,
    null,
  );
  [attribute.value, attribute.origin, attribute.influence] = [update.value, update.origin, call.holder.influence];
  solver.overwrite(attribute);
}

/** The nearest component around the call that has the name. */
function nearestWith(call: Invocation, name: string, named: Attribute): Component {
  const from = call.holder.owner;
  const [step] = linkTo(name, named.origin).steps;
  const found = step && takeStep(from, step, true);
  if (found instanceof Attribute) return found.owner;
  const miss = step && explainMiss(from, step, true);
  throw new BadArguments(miss ?? { message: `cannot find ${quoted(name)}`, span: named.origin });
}

function withTargets(
  call: Invocation,
  effect: Component,
  key: ResolvedAttribute,
  next: (targets: readonly Component[]) => Progress,
): Progress {
  const componentIn = (given: ResolvedAttribute): Component =>
    is('component', given.value) ? given.value : call.mismatch(given, 'a link to a component');
  const { array, path } = instructionsOf(effect);
  if (array)
    return withMembers(call, aggregationIn(call, effect), (members) =>
      withValuesAt(call, path, members, 'known', (found) => next(found.map(({ attribute }) => componentIn(attribute)))),
    );
  if (path) return withValue('known', eagerly(call.machine, path), (target) => next([componentIn(target)]));
  return next([nearestWith(call, call.string(key), key)]);
}

const isEffect = (component: Component): boolean => component.has('key') || component.has('update');

function applyEffect(outer: Invocation, effect: Component, next: Next): Progress {
  const call = new Invocation(outer.label, effect, [], outer.machine);
  const [key, update] = ['key', 'update'].map((name) =>
    eagerly(call.machine, effect.find(name) ?? call.lacks(name)),
  ) as [Attribute, Attribute];
  return withValue('known', key, (name) =>
    withValue('whole', update, (value) =>
      withTargets(call, effect, name, (targets) => {
        call.machine.solving().reshape();
        for (const target of targets) write(call, target, call.string(name), value);
        return next();
      }),
    ),
  );
}

function innerEffectOf({ written, key }: Attribute): Component | undefined {
  const isPlain = is('component', written) && !isCall(written) && !isTemplate(written);
  return isPlain && key !== 'update' && key !== 'context' && isEffect(written) ? written : undefined;
}

/** Its own effect first, and then those inside it. Its other attributes are evaluated before any of them. */
function applyAll(call: Invocation, holder: Component, next: Next): Progress {
  const attributes = argumentsOf(holder).filter(
    (each) => each.key !== 'key' && each.key !== 'update' && !isInstruction(each) && each.key !== 'context',
  );
  const effects = [...(isEffect(holder) ? [holder] : []), ...attributes.flatMap((each) => innerEffectOf(each) ?? [])];
  const others = attributes.filter((each) => !innerEffectOf(each));
  return withValues('surface', others, (given) => {
    const linked = given.flatMap(({ value, written }) =>
      !is('component', written) && is('component', value) && isEffect(value) ? value : [],
    );
    return inOrder([...effects, ...linked], (effect, rest) => applyEffect(call, effect, rest), next);
  });
}

function appliesEffects(attribute: Attribute | undefined): boolean {
  return is('component', attribute?.written) && functionNamedBy(attribute.written) === 'ApplyEffects';
}

/** Each attribute of `effects` overwrites the nearest of its name outside the call, unless they are effects as above. */
function applyByName(call: Invocation, effects: Component, next: Next): Progress {
  if (effects.has('key') && effects.has('update')) return applyAll(call, effects, next);
  const inner = (attribute: Attribute): Component | undefined =>
    innerEffectOf(attribute)?.has('update') ? innerEffectOf(attribute) : undefined;
  const updates = effects.attributes
    .filter((each) => !inner(each))
    .map((each) => eagerly(call.machine, each, call.scope));
  return withValues('whole', updates, (given) => {
    // A call among them has applied its own effects by now.
    for (const update of given.filter(({ key }) => !appliesEffects(effects.find(key))))
      write(call, nearestWith(call, update.key, update), update.key, update);
    return inOrder(
      effects.attributes.flatMap((each) => inner(each) ?? []),
      (effect, rest) => applyEffect(call, effect, rest),
      next,
    );
  });
}

export const isEffects = ({ key, tags }: Attribute): boolean => key === 'effects' || tags.includes('sfEffects');
export const isGuard = ({ key, tags }: Attribute): boolean => key === 'guard' || tags.includes('sfGuard');

/** The last part of a policy. */
export function applyEffectsIn(call: Invocation): Progress {
  const apply = (effects: Attribute, next: Next): Progress =>
    withValue('known', effects, (given) => {
      if (is('component', given.value)) return applyByName(call, given.value, next);
      return given.value === true ? next() : call.mismatch(given, 'a component of effects');
    });
  return inOrder(call.scope.attributes.filter(isEffects), apply, () => true);
}

function evaluatePolicy(call: Invocation): Progress {
  const { scope, machine } = call;
  const attributes = argumentsOf(scope);
  if (!attributes.some(isEffects)) call.lacks('effects');
  return withValues(
    'known',
    attributes.filter(isGuard).map((guard) => eagerly(machine, guard)),
    (given) => {
      machine.solving().reshape();
      if (!given.every((guard) => call.boolean(guard))) return false;
      const others = attributes.filter((each) => !isGuard(each) && !isEffects(each));
      return withValues('whole', others, () => applyEffectsIn(call));
    },
  );
}

export const EFFECTS = {
  ApplyEffects: { inTurn: true, needs: () => [], apply: (call) => applyAll(call, call.scope, () => true) },
  PolicyEvaluation: { inTurn: true, needs: () => [], apply: evaluatePolicy },
} satisfies Record<string, Builtin>;
