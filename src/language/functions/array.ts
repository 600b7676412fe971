import { quoted } from '../../diagnostics/index.js';
import { failed } from '../link/failed.js';
import { withValue, type Progress } from '../link/stage.js';
import { parseSnippet } from '../syntax/parse-snippet.js';
import { Attribute, declare, GENERATOR_MARK, isAnonymous, NO_TAGS } from '../tree/component.js';
import type { Component, ResolvedAttribute } from '../tree/component.js';
import { copyComponent } from '../tree/copy.js';
import type { Link } from '../tree/expression.js';
import { vectorOf } from '../tree/measure.js';
import { is, type Located, type Vector } from '../tree/value.js';
import { checkCount, checkUnused, containerFor, hide } from './container.js';
import type { Builtin, Invocation } from './invocation.js';

export const ARRAY_PARAMETERS = ['prefix', 'extent', 'size'];
/** What a member of an Array takes besides its copy: `sfIndex`, `sfTag`, and an attribute with a name of its own. */
const MEMBER_COST = 6;

type Position = number | string;
/** It is a list in an Array of several dimensions. */
type Index = Position | readonly Position[];

interface Series {
  readonly indices: readonly Index[];
  readonly generator: Attribute;
  readonly template: Component;
}

/** Those with the tag, or else the one with the first of these names. The tag may be written as a name too. */
function partsOf(scope: Component, tag: string, ...names: string[]): Attribute[] {
  const tagged = scope.attributes.filter(({ tags }) => tags.includes(tag));
  return tagged.length > 0 ? tagged : [...names, tag].flatMap((name) => scope.find(name) ?? []).slice(0, 1);
}

const prefixesOf = (scope: Component): Attribute[] => partsOf(scope, 'sfPrefix', 'prefix');
const extentsOf = (scope: Component): Attribute[] => partsOf(scope, 'sfExtent', 'extent', 'size');
const generatorsOf = (scope: Component): Attribute[] => partsOf(scope, 'sfGenerator', 'generator', 'template');

/** As far as can be told before it is evaluated. */
export function mayHavePath(array: Component): boolean {
  const hasColon = ({ written }: Attribute): boolean =>
    is('call', written) ? written.body.attributes.some(hasColon) : typeof written === 'string' && written.includes(':');
  return prefixesOf(array).some((prefix) => is('link', prefix.written) || hasColon(prefix));
}

function namesIn({ items }: Vector): string[] | undefined {
  const names = items.map(({ value }) => value);
  return names.every((name) => typeof name === 'string') ? names : undefined;
}

/** A count goes on from `first`. */
function positionsOf(call: Invocation, extent: Attribute, { value }: Located, first = 0): Position[] | undefined {
  if (typeof value !== 'number') return is('vector', value) ? namesIn(value) : undefined;
  checkCount(call, value, extent);
  return Array.from({ length: value }, (_, index) => first + index);
}

function indicesOf(call: Invocation, extent: ResolvedAttribute, first: number): Index[] {
  const { value } = extent;
  const positions = positionsOf(call, extent, extent, first);
  if (positions) return positions;
  if (!is('vector', value)) return call.mismatch(extent, 'an Integer or a vector of strings');
  const hint = 'write `[9, 9]` or `[2, ["x", "y"]]`';
  const dimensions = value.items.map(
    (item) =>
      positionsOf(call, extent, item) ??
      call.refuse('needs a count or a vector of strings for each dimension', hint, extent),
  );
  return dimensions.reduce<Position[][]>(
    (earlier, dimension) => {
      checkCount(call, earlier.length * dimension.length, extent);
      return dimension.flatMap((position) => earlier.map((index) => [...index, position]));
    },
    [[]],
  );
}

function seriesOf(call: Invocation): Series[] {
  const [extents, generators] = [extentsOf(call.scope), generatorsOf(call.scope)];
  if (extents.length === 0) call.lacks('extent');
  if (generators.length === 0) call.lacks('generator');
  const odd = extents[generators.length] ?? generators[extents.length];
  if (odd)
    call.refuse('needs one generator for each extent', 'write them in pairs: `[sfExtent]`, then `[sfGenerator]`', odd);
  let [numbered, total] = [0, 0];
  return generators.map((generator, position) => {
    const extent = call.named(extents[position]?.key ?? '');
    const indices = indicesOf(call, extent, numbered);
    if (typeof extent.value === 'number') numbered += extent.value;
    checkCount(call, (total += indices.length), extent);
    const template = is('component', generator.written) ? generator.written : call.named(generator.key).value;
    return is('component', template)
      ? { indices, generator, template }
      : call.mismatch(call.named(generator.key), 'a component');
  });
}

function addMembers(
  call: Invocation,
  { indices, generator, template }: Series,
  prefix: string,
  into: Component,
  add: (member: Attribute) => void,
): void {
  const { budget, options } = call.machine;
  budget.spend(indices.length * MEMBER_COST, call.scope.span);
  const { nameSpan } = generator.declared;
  const [first] = indices;
  const indexNames = typeof first === 'object' ? first.map((_, dimension) => `sfIndex${dimension}`) : ['sfIndex'];
  const [indexDeclarations, tag] = [indexNames.map((name) => declare(name, nameSpan)), declare('sfTag', nameSpan)];
  for (const given of indices) {
    const positions = typeof given === 'object' ? given : [given];
    const name = typeof given === 'object' ? [prefix, ...given].join('_') : prefix + String(given);
    checkUnused(call, into, name);
    const copy = copyComponent(template, into, budget, name);
    copy.undeployed = false;
    copy.setAttributes(copy.attributes.filter(({ key }) => key !== GENERATOR_MARK));
    for (const [dimension, declared] of indexDeclarations.entries()) copy.add(declared, positions[dimension] ?? null);
    copy.add(tag, name);
    options.changes?.applyTo(copy);
    const index = typeof given === 'object' ? vectorOf(given.map((value) => ({ value, origin: nameSpan }))) : given;
    add(new Attribute(into, { ...declare(name, nameSpan), madeFrom: generator, index }, NO_TAGS, copy));
  }
}

/** The part of a prefix before its last `:`. */
function pathIn(call: Invocation, prefix: ResolvedAttribute, text: string): Link {
  const { file, start, end } = prefix.origin;
  const link = parseSnippet(text, prefix.origin);
  if (is('link', link)) return { ...link, steps: link.steps.map((step) => ({ ...step, file, start, end })) };
  return call.refuse('needs a path before the last `:` of its prefix', 'write one such as "a:b:n"', prefix);
}

function makeArray(call: Invocation): Progress {
  const { scope, machine } = call;
  const series = seriesOf(call);
  if (series.some(({ template }) => template.damaged)) return failed(undefined);
  const given = call.optional(prefixesOf(scope).at(-1)?.key ?? '');
  const prefix = given ? call.string(given) : scope.name;
  const array = containerFor(call, generatorsOf(scope));
  for (const parameter of [...prefixesOf(array), ...extentsOf(array)])
    if (isAnonymous(parameter.declared)) hide(parameter);
  const colon = prefix.lastIndexOf(':');
  if (!given || colon < 0) {
    for (const each of series) addMembers(call, each, prefix, array, (member) => array.put(member));
    return array;
  }
  const path = new Attribute(array, given.declared, NO_TAGS, pathIn(call, given, prefix.slice(0, colon)));
  return withValue('known', path, (target) => {
    if (!is('component', target.value))
      return call.refuse(`cannot put its members into ${quoted(prefix.slice(0, colon))}`, 'name a component', given);
    const solver = machine.solving();
    solver.reshape();
    const members: Attribute[] = [];
    const add = (member: Attribute): void => {
      members.push(member);
      solver.overwrite(member);
    };
    for (const each of series) addMembers(call, each, prefix.slice(colon + 1), target.value, add);
    solver.outposts.add(array, target.value, members);
    return array;
  });
}

export const ARRAY: Builtin = {
  inTurn: true,
  needs: (scope) => [
    ...prefixesOf(scope),
    ...extentsOf(scope),
    ...generatorsOf(scope).filter(({ written }) => !is('component', written)),
  ],
  apply: makeArray,
};
