import { quoted } from '../../diagnostics/index.js';
import { hide } from '../functions/container.js';
import type { Invocation } from '../functions/invocation.js';
import { Planned, withValue, type Progress } from '../link/stage.js';
import { valueText } from '../print/text.js';
import { Attribute, NO_TAGS, type Component } from '../tree/component.js';
import { isConstant } from '../tree/expression.js';
import { vectorOf } from '../tree/measure.js';
import { is, type Located } from '../tree/value.js';
import { withMembers, withValuesAt, type Member, type Selection } from './members.js';

const SPECIFIER_MARK = 'sfIsSpecifier';
const TAGS = { array: 'sfSource', prefix: 'sfPrefix', path: 'sfPath', pred: 'sfPred' } as const;
type Instruction = keyof typeof TAGS;
const INSTRUCTIONS = Object.keys(TAGS) as Instruction[];

export interface Aggregation extends Selection {
  readonly path: Attribute | undefined;
}

export interface Specifier {
  /** It is the list of values now. */
  readonly attribute: Attribute;
  /** The same, as `[index, value]`. */
  readonly pairs: Attribute;
  readonly unify: Attribute | undefined;
  /** Not every member is in it. */
  readonly isFiltered: boolean;
}

type Instructions = Partial<Record<Instruction, Attribute | undefined>>;

const isGiven = (attribute: Attribute | undefined): attribute is Attribute =>
  attribute !== undefined && attribute.written !== null;

/** A tag may also be written as the attribute's name. */
const isTagged = ({ key, tags }: Attribute, name: Instruction): boolean =>
  key === TAGS[name] || tags.includes(TAGS[name]);

/** In either spelling. Where several attributes have one tag, it is the first. */
export function instructionsOf(component: Component): Instructions {
  const found = INSTRUCTIONS.map(
    (name) => [name, component.attributes.find((each) => isTagged(each, name)) ?? component.find(name)] as const,
  );
  return Object.fromEntries(found.filter(([, attribute]) => isGiven(attribute)));
}

/** Where some attribute has the tag, one that merely has the name is an ordinary attribute. */
export function isInstruction(attribute: Attribute): boolean {
  const hasNoTagged = (name: Instruction): boolean => !attribute.owner.attributes.some((each) => isTagged(each, name));
  return INSTRUCTIONS.some((name) => isTagged(attribute, name) || (attribute.key === name && hasNoTagged(name)));
}

function contextOf(component: Component): Attribute[] {
  return component.attributes.filter(
    (each) => (each.key === 'context' && !isConstant(each.written)) || each.tags.includes('sfContext'),
  );
}

function completed(
  call: Invocation,
  { array, prefix, path, pred }: Instructions,
  context: readonly Attribute[],
): Aggregation {
  if (array) return { array, prefix, path, pred, context };
  return call.lacks('array');
}

/** The one aggregation that a component describes. */
export function aggregationIn(call: Invocation, component: Component): Aggregation {
  return completed(call, instructionsOf(component), contextOf(component));
}

export function collect(
  call: Invocation,
  aggregation: Aggregation,
  next: (found: readonly Member[]) => Progress,
): Progress {
  return withMembers(call, aggregation, (members) => withValuesAt(call, aggregation.path, members, 'whole', next));
}

/** Keeps the instructions of a new container from being evaluated where they stand, and out of the result. */
export function retireInstructions(body: Component): void {
  for (const attribute of body.attributes) {
    const { key, written } = attribute;
    const isRetired = isInstruction(attribute);
    if (isRetired || (key === 'context' && is('component', written))) hide(attribute);
    if (isRetired && key !== 'prefix' && !isTagged(attribute, 'prefix'))
      attribute.value ??= { kind: 'deferred', spreads: false, expression: written, scope: body };
  }
}

function specifierBody({ written }: Attribute): Component | undefined {
  return is('component', written) && written.has(SPECIFIER_MARK) ? written : undefined;
}

function pairOf({ index, attribute: { value, origin } }: Member): Located {
  return {
    value: vectorOf([
      { value: index, origin },
      { value, origin },
    ]),
    origin,
  };
}

const secondOf = (pair: Located): Located => (is('vector', pair.value) ? (pair.value.items[1] ?? pair) : pair);

/** Makes each specifier of a new container stand for what it collects: the values, or with `asPairs` their pairs. */
export function planSpecifiers(call: Invocation, body: Component, asPairs = false): Specifier[] {
  const specifiers: Specifier[] = [];
  const current = { ...instructionsOf(body), pred: body.find('pred') };
  for (const source of [...body.attributes]) {
    const { owner, declared, tags, written } = source;
    for (const name of INSTRUCTIONS) if (isTagged(source, name)) current[name] = source;
    const own = specifierBody(source);
    if (!own && !tags.includes('sfUpdate')) continue;
    const aggregation = completed(call, { ...current, ...(own && instructionsOf(own)) }, [
      ...contextOf(body),
      ...(own ? contextOf(own) : []),
    ]);
    current.pred = body.find('pred');
    const pairs = new Planned(owner, declared, NO_TAGS, null, () =>
      collect(call, aggregation, (found) => vectorOf(found.map(pairOf))),
    );
    const attribute = new Planned(owner, declared, tags, written, () =>
      withValue('surface', pairs, ({ value }) =>
        asPairs || !is('vector', value) ? value : vectorOf(value.items.map(secondOf)),
      ),
    );
    body.put(attribute);
    const unify = own ? own.find('unify') : new Attribute(owner, declared, NO_TAGS, written);
    specifiers.push({
      attribute,
      pairs,
      unify: isGiven(unify) ? unify : undefined,
      isFiltered: aggregation.pred !== undefined,
    });
  }
  if (specifiers.length > 0) retireInstructions(body);
  return specifiers;
}

/** Each member that a specifier's `unify` list names, with the value that it gives it. Both have been evaluated. */
export function unifications(
  call: Invocation,
  { pairs, unify, isFiltered }: Specifier,
): { index: string; member: Located; given: Located }[] {
  const wrong = (problem: string): never =>
    call.refuse(problem, 'write `[[index, value], ...]`; an index of several dimensions is a vector', unify);
  const itemsOf = (value: Attribute['value']): readonly Located[] =>
    is('vector', value) ? value.items : wrong('needs a vector of pairs to unify with');
  if (!unify || unify.value === null) return [];
  const entryOf = ({ value }: Located): [string, Located] => {
    const [index, second, third] = itemsOf(value);
    return index && second && !third
      ? [valueText(index.value), second]
      : wrong('needs a vector of pairs to unify with');
  };
  const members = new Map(itemsOf(pairs.value).map(entryOf));
  return itemsOf(unify.value)
    .map(entryOf)
    .flatMap(([index, given]) => {
      const member = members.get(index);
      if (member) return { index, member, given };
      return isFiltered ? [] : wrong(`has no member with the index ${quoted(index)}`);
    });
}
