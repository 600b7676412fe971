import { didYouMean, quoted } from '../../diagnostics/index.js';
import { ARRAY_PARAMETERS } from '../functions/array.js';
import type { Invocation } from '../functions/invocation.js';
import { withValues, type Progress } from '../link/stage.js';
import {
  Component,
  isAnonymous,
  isTemplate,
  pathOf,
  type Attribute,
  type ResolvedAttribute,
} from '../tree/component.js';
import { is, type Value } from '../tree/value.js';
import { eagerly } from './eager.js';

/** Which members of an array are meant. These attributes are instructions, and are never evaluated where they stand. */
export interface Selection {
  readonly array: Attribute;
  readonly prefix: Attribute | undefined;
  readonly pred: Attribute | undefined;
  /** Values that `pred` can see. One that is anonymous, or is named `context`, is a component of such values. */
  readonly context: readonly Attribute[];
}

export interface Member {
  readonly attribute: ResolvedAttribute;
  readonly index: Value;
}

/** The attributes of `array` whose names start with `prefix`. Without one, those that an Array has made. */
export function membersOf(
  call: Invocation,
  array: ResolvedAttribute,
  prefix: ResolvedAttribute | undefined,
): Attribute[] {
  if (!is('component', array.value)) return call.mismatch(array, 'a link to an array');
  const start = prefix ? call.string(prefix) : '';
  const { engine, outposts } = call.machine.solving();
  const attributes = outposts.read(array.value, start, call.scope.span);
  const made = attributes.find(({ declared }) => declared.madeFrom)?.key;
  engine.spend(attributes.length);
  const members = attributes.filter(({ key, declared, written }) => {
    if (!key.startsWith(start) || isAnonymous(declared)) return false;
    if (declared.madeFrom) return true;
    const isBookkeeping =
      ARRAY_PARAMETERS.includes(key) || /^sf[A-Z]/.test(key) || (is('component', written) && isTemplate(written));
    return !isBookkeeping && (prefix !== undefined || made === undefined);
  });
  if (members.length > 0 || made === undefined) return members;
  // A misspelt prefix would otherwise give an empty list, of which every rule is true.
  const hint = didYouMean(start, [made.replace(/[_\d]+$/, '')]) ?? `its first member is ${quoted(made)}`;
  return call.refuse(
    `finds no member of ${quoted(pathOf(array.value))} whose name starts with ${quoted(start)}`,
    hint,
    prefix,
  );
}

/** A scope in which `attributes` can be read, wherever they stand. */
export function scopeOf(attributes: readonly Attribute[], parent: Component | undefined, like: Component): Component {
  const scope = new Component(parent, like.name, like.span);
  for (const attribute of attributes) scope.put(attribute);
  return scope;
}

/** A plain value that was written beside the members is none of them, where their inside is asked for. */
function isMemberWithInside({ value, declared }: ResolvedAttribute): boolean {
  return is('component', value) || declared.madeFrom !== undefined;
}

function withContext(
  call: Invocation,
  context: Selection['context'],
  next: (visible: Attribute[]) => Progress,
): Progress {
  const isWhole = ({ key, declared }: Attribute): boolean => key === 'context' || isAnonymous(declared);
  return withValues('known', context.filter(isWhole), (wholes) =>
    next([
      ...wholes.flatMap((whole) =>
        is('component', whole.value) ? whole.value.attributes : call.mismatch(whole, 'a component'),
      ),
      ...context.filter((each) => !isWhole(each)),
    ]),
  );
}

function withChosen(
  call: Invocation,
  { pred, context }: Selection,
  members: readonly Member[],
  next: (chosen: readonly Member[]) => Progress,
): Progress {
  if (!pred) return next(members);
  const candidates = members.filter(({ attribute }) => isMemberWithInside(attribute));
  return withContext(call, context, (visible) => {
    const tests = candidates.map(({ attribute: { value, owner } }) => {
      const member = is('component', value) ? value : owner;
      return eagerly(
        call.machine,
        pred,
        visible.length > 0 ? scopeOf([...member.attributes, ...visible], member.parent, member) : member,
      );
    });
    return withValues('known', tests, (results) => {
      const verdicts = results.map((result) => call.boolean(result));
      return next(candidates.filter((_, position) => verdicts[position]));
    });
  });
}

function indexOf({ key, declared }: Attribute, prefix: ResolvedAttribute | undefined): Value {
  const rest = key.slice(typeof prefix?.value === 'string' ? prefix.value.length : 0);
  return declared.index ?? (/^\d{1,9}$/.test(rest) ? Number(rest) : rest);
}

export function sourceOf(call: Invocation, { array, prefix }: Pick<Selection, 'array' | 'prefix'>): Attribute[] {
  return [array, ...(prefix ? [prefix] : [])].map((each) => eagerly(call.machine, each));
}

export function withMembers(
  call: Invocation,
  selection: Selection,
  next: (members: readonly Member[]) => Progress,
): Progress {
  return withValues('known', sourceOf(call, selection), ([array, prefix]) =>
    withValues('surface', membersOf(call, array as ResolvedAttribute, prefix), (found) => {
      const members = found.map((attribute) => ({ attribute, index: indexOf(attribute, prefix) }));
      return withChosen(call, selection, members, next);
    }),
  );
}

/** The value at `path` in each member, or else the member itself. */
export function withValuesAt(
  call: Invocation,
  path: Attribute | undefined,
  members: readonly Member[],
  depth: 'known' | 'whole',
  next: (found: readonly Member[]) => Progress,
): Progress {
  const having = path ? members.filter(({ attribute }) => isMemberWithInside(attribute)) : members;
  const needs = having.map(({ attribute }) => {
    if (!path) return attribute;
    if (is('component', attribute.value)) return eagerly(call.machine, path, attribute.value);
    return call.refuse(
      `cannot follow a path in ${quoted(attribute.key)}, which is no component`,
      'remove the path',
      path,
    );
  });
  return withValues(depth, needs, (found) =>
    next(found.map((attribute, position) => ({ attribute, index: having[position]?.index ?? null }))),
  );
}
