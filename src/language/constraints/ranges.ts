import type { Span } from '../../diagnostics/index.js';
import { deref, evaluate, GoalError, isNumeric, isStruct, listOf, NIL, Reader } from '../../logic/index.js';
import { shown, splitList, Struct, Var, variablesOf, type Engine, type Term } from '../../logic/index.js';
import { functionNamedBy } from '../functions/forms.js';
import { BadArguments, originNotes } from '../functions/invocation.js';
import { withValues, type Progress } from '../link/stage.js';
import { Attribute, declare, NO_TAGS, type Component, type ResolvedAttribute } from '../tree/component.js';
import { linkTo } from '../tree/expression.js';
import { is, typeName } from '../tree/value.js';
import { goalAttributesOf, logicTextOf, notesOnComputed } from './goal-text.js';
import { warnOfClash } from './slips.js';
import type { Solver } from './solver.js';

export type Interval = readonly [least: number, most: number];
export type Range = { readonly intervals: readonly Interval[] } | { readonly values: readonly Term[] };

export const NAMED_RANGES: ReadonlyMap<string, Range> = new Map<string, Range>([
  ['INTEGER', { intervals: [[-Infinity, Infinity]] }],
  ['BOOLEAN', { values: [false, true] }],
]);
const FORMS = 'write a range such as "[1..8, 16]" or "[small, \'x-large\']"';

function refuse(range: Attribute, message: string, hint: string, span: Span = range.origin): never {
  const notes = span === range.origin ? [] : notesOnComputed(span);
  throw new BadArguments({ message, span, about: range, explain: () => ({ notes, hint }) });
}

/** Engine errors in a range are errors of the description. */
function reading<Result>(range: Attribute, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof GoalError)) throw thrown;
    return refuse(range, `in this range, ${thrown.message}`, FORMS, thrown.span);
  }
}

/** `home` is the constraint whose component attributes the range's words may name. */
export function withRange(
  solver: Solver,
  range: ResolvedAttribute,
  home: Component,
  next: (range: Range) => Progress,
): Progress {
  const { value, origin } = range;
  const finish = (items: readonly Term[]): Progress =>
    withComponents(solver, items, home, (members) => next(rangeOf(solver.engine, range, members)));
  if (is('vector', value)) return finish(splitList(solver.terms.termOf(value, origin, [])).items);
  if (typeof value !== 'string') {
    const message = `a range must be a string or a vector, but this is ${typeName(value)}`;
    const explain = { notes: originNotes(range), hint: FORMS };
    throw new BadArguments({ message, span: range.declared.valueSpan, about: range, explain: () => explain });
  }
  const named = NAMED_RANGES.get(value);
  if (named) return next(named);
  const { items, bounds } = parse(solver.engine, range, value);
  return withValues('known', [...bounds.values()], (given) => {
    for (const [index, word] of [...bounds.keys()].entries()) {
      const bound = given[index] as ResolvedAttribute;
      solver.engine.unify(word, solver.terms.termOf(bound.value, bound.origin, []));
    }
    return finish(items.map(deref));
  });
}

/** A word in a bound, as in `1..n`, is a link. Any other is text, whatever its case. */
function parse(engine: Engine, range: Attribute, text: string): { items: Term[]; bounds: Map<Var, Attribute> } {
  const source = logicTextOf(text, range.origin);
  const words = new Map<Var, { name: string; span: Span }>();
  const word = (name: string, start: number, end: number): Var => {
    const placeholder = new Var();
    words.set(placeholder, { name, span: source.locate(start, end) });
    return placeholder;
  };
  const variables = new Map<string, Var>();
  const { term } = reading(range, () => new Reader(source, engine.operators, { word, variables }).goal());
  for (const [name, variable] of variables) words.set(variable, { name, span: range.origin });
  const { items, tail } = splitList(isStruct(term, '..', 2) ? listOf([term]) : term);
  if (tail !== NIL) refuse(range, 'a range stands in square brackets', FORMS);
  const bounds = new Map<Var, Attribute>();
  for (const variable of items.flatMap((item) => (isStruct(item, '..', 2) ? variablesOf(engine, item) : []))) {
    const { name, span } = words.get(variable) ?? { name: '_', span: range.origin };
    bounds.set(variable, new Attribute(range.owner, declare(name, span), NO_TAGS, linkTo(name, span)));
  }
  for (const [variable, { name }] of words) if (!bounds.has(variable)) engine.unify(variable, name);
  return { items, bounds };
}

function mayBeComponent(attribute: Attribute | undefined): attribute is Attribute {
  const written = attribute?.written;
  return (
    !attribute?.evaluating && (is('link', written) || (is('component', written) && functionNamedBy(written) !== 'Var'))
  );
}

function withComponents(
  solver: Solver,
  items: readonly Term[],
  home: Component,
  next: (items: Term[]) => Progress,
): Progress {
  const candidates = items.map((item) => (typeof item === 'string' ? home.find(item) : undefined));
  return withValues('surface', candidates.filter(mayBeComponent), () =>
    next(
      items.map((item, index) => {
        const named = candidates[index];
        if (mayBeComponent(named) && is('component', named.value))
          return solver.terms.termOf(named.value, named.origin, []);
        if (named && goalAttributesOf(home).length > 0) warnOfClash(named, solver.machine);
        return item;
      }),
    ),
  );
}

function rangeOf(engine: Engine, range: Attribute, items: readonly Term[]): Range {
  const isInterval = (item: Term): boolean => typeof item === 'number' || isStruct(item, '..', 2);
  if (items.every(isInterval)) return { intervals: items.map((item) => intervalOf(engine, range, item)) };
  const stray = items.find(
    (item) => item === NIL || item instanceof Var || (item instanceof Struct && !isInterval(item)),
  );
  if (stray !== undefined) refuse(range, `a range holds single values, and ${shown(stray)} is none`, FORMS);
  const word = items.find((item) => !isNumeric(item) && !isInterval(item));
  if (items.some((item) => isStruct(item, '..', 2)) || (word !== undefined && items.some(isNumeric)))
    refuse(range, 'a range cannot mix integers with other values', 'give integers only, or put each number in quotes');
  return { values: items };
}

function intervalOf(engine: Engine, range: Attribute, item: Term): Interval {
  const [least = 0, most = least] = (isStruct(item, '..', 2) ? item.args : [item]).map((bound) => {
    const value = reading(range, () => evaluate(engine, bound));
    if (typeof value === 'number') return value;
    return refuse(range, `the bound ${shown(value)} is no integer of at most 15 digits`, 'count in other units');
  });
  return [least, most];
}
