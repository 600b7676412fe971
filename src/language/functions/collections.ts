import { counted, quoted } from '../../diagnostics/index.js';
import { checkNesting, LIMITS } from '../limits.js';
import { failed, unsupported } from '../link/failed.js';
import { Component, declare, GENERATOR_MARK, type Attribute, type ResolvedAttribute } from '../tree/component.js';
import { copyAttribute, copyComponent, copyExpression } from '../tree/copy.js';
import { is, type Failed, type Outcome } from '../tree/value.js';
import { argumentsOf, type Builtin, type Invocation } from './invocation.js';

const SET_PARAMETERS = ['setSize', 'setMin', 'setMax', 'setInc', 'setPrefix'];
/** What a member of an Array takes besides its copy: `sfIndex`, `sfTag`, and an attribute with a name of its own. */
const MEMBER_COST = 6;
const ARRAY_TAGS = ['sfExtent', 'sfGenerator', 'sfPrefix'];

function attributesNamed(scope: Component, names: readonly string[]): Attribute[] {
  return names.flatMap((name) => scope.find(name) ?? []);
}

function generatorOf(scope: Component): Attribute | undefined {
  return scope.find('generator') ?? scope.find('template');
}

/** A new component in the call's place, with its attributes but for the template. The call itself stays as written. */
function containerFor({ scope, machine }: Invocation, template: Attribute): Component {
  let depth = 0;
  for (let outer = scope.parent; outer; outer = outer.parent) checkNesting(++depth, scope.span);
  const container = new Component(scope.parent, scope.name, scope.span);
  container.original = scope.original ?? scope;
  container.undeployed = scope.undeployed;
  for (const attribute of argumentsOf(scope)) {
    if (attribute === template) continue;
    const copy = copyAttribute(attribute, container, machine.budget);
    // A parameter has been evaluated already, and a call must not run twice.
    if (!is('component', attribute.value))
      [copy.value, copy.origin] = [attribute.value ?? copy.value, attribute.origin];
    container.put(copy);
  }
  return container;
}

function checkCount(call: Invocation, count: number, argument: Attribute): void {
  if (count < 0) call.refuse(`cannot make ${count} copies`, 'give a count of 0 or more', argument);
  if (count > LIMITS.extent)
    call.refuse(`exceeds the limit of ${counted(LIMITS.extent, 'copy', 'copies')}`, 'give a smaller count', argument);
}

function checkUnused(call: Invocation, container: Component, name: string): void {
  const taken = container.find(name);
  if (taken) call.refuse(`would have two attributes named ${quoted(name)}`, 'rename one of them', taken);
}

function indicesOf(call: Invocation, extent: ResolvedAttribute): (number | string)[] | Failed {
  const { value } = extent;
  if (typeof value === 'number') {
    checkCount(call, value, extent);
    return Array.from({ length: value }, (_, index) => index);
  }
  if (!is('vector', value)) return call.mismatch(extent, 'an Integer or a vector of strings');
  checkCount(call, value.items.length, extent);
  const names = value.items.map((item) => item.value);
  if (names.every((name) => typeof name === 'string')) return names;
  return unsupported('an `Array` of several dimensions', extent.origin, 'put one `Array` in the generator of another');
}

function makeArray(call: Invocation): Outcome {
  const { scope, machine } = call;
  const tagged = argumentsOf(scope).find(({ tags }) => tags.some((tag) => ARRAY_TAGS.includes(tag)));
  if (tagged)
    return unsupported(
      'an `Array` with tagged parts',
      tagged.declared.nameSpan,
      'use `prefix`, `extent` and `generator`',
    );
  const indices = indicesOf(call, call.optional('extent') ?? call.optional('size') ?? call.lacks('extent'));
  if (!Array.isArray(indices)) return indices;
  const given = call.optional('prefix');
  const prefix = given ? call.string(given) : scope.name;
  if (given && prefix.includes(':')) return unsupported('a `prefix` that is a path', given.origin, 'give a plain name');
  const generator = generatorOf(scope) ?? call.lacks('generator');
  const template = is('component', generator.written) ? generator.written : call.named(generator.declared.key).value;
  if (!is('component', template)) return call.mismatch(call.named(generator.declared.key), 'a component');
  if (template.damaged) return failed(undefined);

  machine.budget.spend(indices.length * MEMBER_COST, scope.span);
  const array = containerFor(call, generator);
  const { nameSpan } = generator.declared;
  const [indexName, tagName] = [declare('sfIndex', nameSpan), declare('sfTag', nameSpan)];
  for (const index of indices) {
    const name = prefix + String(index);
    checkUnused(call, array, name);
    const copy = copyComponent(template, array, machine.budget, name);
    copy.undeployed = false;
    copy.setAttributes(copy.attributes.filter(({ key }) => key !== GENERATOR_MARK));
    copy.add(indexName, index);
    copy.add(tagName, name);
    array.add({ ...declare(name, nameSpan), madeFrom: generator }, copy);
  }
  return array;
}

function makeSet(call: Invocation): Outcome {
  const [size, max, prefix] = [call.optional('setSize'), call.optional('setMax'), call.optional('setPrefix')];
  const bound = size ?? max;
  if (!bound || (size && max)) return call.refuse('needs either `setSize` or `setMax`', 'give exactly one of them');
  const [min, increment] = [call.integerOr('setMin', 0), call.integerOr('setInc', 1)];
  if (increment < 1) call.refuse('needs a `setInc` of 1 or more', 'raise it', call.optional('setInc'));
  const count = size ? call.integer(size) : Math.max(0, Math.floor((call.integer(bound) - min) / increment) + 1);
  checkCount(call, count, bound);

  const element = call.scope.find('setElem') ?? call.lacks('setElem');
  const set = containerFor(call, element);
  for (const parameter of attributesNamed(set, SET_PARAMETERS)) parameter.tags = ['sfTemp'];
  call.machine.budget.spend(count, set.span);
  for (let index = 0; index < count; index++) {
    const name = (prefix ? call.string(prefix) : 'elem') + String(min + index * increment);
    checkUnused(call, set, name);
    const { nameSpan, valueSpan } = element.declared;
    set.add(
      { ...declare(name, nameSpan, valueSpan), madeFrom: element },
      copyExpression(element.written, set, call.machine.budget, name),
    );
  }
  return set;
}

export const COLLECTIONS = {
  Array: {
    needs: (scope) => {
      const generator = generatorOf(scope);
      const linked = generator && !is('component', generator.written) ? [generator] : [];
      return [...attributesNamed(scope, ['prefix', 'extent', 'size']), ...linked];
    },
    apply: makeArray,
  },
  Set: { needs: (scope) => attributesNamed(scope, SET_PARAMETERS), apply: makeSet },
} satisfies Record<string, Builtin>;
