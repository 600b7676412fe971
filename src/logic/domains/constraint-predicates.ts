import { checkItemCount, integerFrom, makeList } from '../builtins/arguments.js';
import { leavesOf, membersOf, selected, subjectsIn } from '../builtins/collections.js';
import { typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Native } from '../machine/procedure.js';
import type { Store } from '../store.js';
import { deref, isNumeric, listOf, struct, Var, type Term } from '../term.js';
import { postAllDifferent } from './all-different.js';
import { postComparison } from './comparison.js';
import { postCondition, postMeaning } from './condition.js';
import { anonymous, domainOf, TRUE } from './domain.js';
import { postElement } from './element.js';
import { noFiniteDomainError, notNumberError, overflowError } from './errors.js';
import { ALL_INTEGERS, intervalsOf } from './ranges.js';
import { allowsValue, restrictToRanges, valuesLeft } from './restrict.js';
import { CONDITIONS } from './spellings.js';
import { retryOn } from './waiting.js';

const conditions: Record<string, Native> = {};
for (const [name, meaning] of CONDITIONS) {
  conditions[`${name}/${meaning.arity}`] = (engine, args) => postMeaning(engine, meaning, { name, args }, TRUE);
  // One more argument is its truth value.
  conditions[`${name}/${meaning.arity + 1}`] = (engine, args) => {
    const truth = anonymous(0, 1);
    return postCondition(engine, args.at(-1)!, true, truth) && postMeaning(engine, meaning, { name, args }, truth);
  };
}

const allDifferent: Native = (engine, [list]) => postAllDifferent(engine, subjectsIn(engine, list!));

function countOf(store: Store, value: Term, list: Term): Term {
  return struct('sum', listOf(subjectsIn(store, list).map((item) => struct('&=', item, value))));
}

function endOf(term: Term, end: 'min' | 'max'): Term {
  if (isNumeric(term)) return term;
  if (!(term instanceof Var)) throw notNumberError(term);
  const domain = domainOf(term);
  if (domain?.enumeration) throw typeError('integer', 'a range of integers', domain.valueAt(domain.min));
  if (!domain || !Number.isFinite(domain[end])) return end === 'min' ? 'inf' : 'sup';
  return domain[end];
}

function sizeOf(term: Term): number {
  const domain = domainOf(term);
  if (!(term instanceof Var)) return 1;
  if (!domain || domain.size === Infinity) throw noFiniteDomainError(domain?.describe());
  if (!Number.isSafeInteger(domain.size)) throw overflowError();
  return domain.size;
}

/** As `::` takes it. */
function rangeOf(store: Store, term: Term): Term {
  const domain = domainOf(term);
  if (!(term instanceof Var) || domain?.enumeration) return makeList(store, valuesLeft(term, Infinity)!);
  const end = (value: number): Term => (Number.isFinite(value) ? value : value < 0 ? 'inf' : 'sup');
  const parts = intervalsOf(domain?.ranges() ?? ALL_INTEGERS).map(([low, high]) =>
    low === high ? low : struct('..', end(low), end(high)),
  );
  return parts.length === 1 ? parts[0]! : makeList(store, parts);
}

export const CONSTRAINT_PREDICATES: Natives = {
  ...conditions,
  'integers/1': (engine, [list]) =>
    leavesOf(engine, list!).every((leaf) => restrictToRanges(engine, leaf, ALL_INTEGERS)),
  'alldifferent/1': allDifferent,
  'all_different/1': allDifferent,
  'all_distinct/1': allDifferent,
  'element/3': (engine, args) => {
    const [index, list, value] = args.map((arg) => selected(engine, arg)) as [Term, Term, Term];
    if (!(index instanceof Var)) integerFrom(index);
    return postElement(engine, index, membersOf(engine, list), value);
  },
  'occurrences/3': (engine, [value, list, count]) =>
    postComparison(engine, 'eq', countOf(engine, value!, list!), count!, true, TRUE),
  'atmost/3': (engine, [most, list, value]) =>
    postComparison(engine, 'lte', countOf(engine, value!, list!), most!, true, TRUE),
  'maxlist/2': (engine, [list, most]) => postComparison(engine, 'eq', most!, struct('max', list!), false, TRUE),
  'minlist/2': (engine, [list, least]) => postComparison(engine, 'eq', least!, struct('min', list!), false, TRUE),
  'freeze/2': (engine, [term, goal]) => {
    if (!(term instanceof Var)) return engine.run(goal!);
    return retryOn(engine, [term], 'binding', () => {
      if (deref(term) instanceof Var) return undefined;
      engine.wake(goal!);
      return true;
    });
  },
  'is_solver_var/1': (_, [term]) => domainOf(term!) !== undefined,
  'is_in_domain/2': (_, [value, term]) => !(value instanceof Var) && allowsValue(term!, value!),
  'get_min/2': (engine, [term, min]) => engine.unify(min!, endOf(term!, 'min')),
  'get_max/2': (engine, [term, max]) => engine.unify(max!, endOf(term!, 'max')),
  'get_bounds/3': (engine, [term, min, max]) =>
    engine.unify(min!, endOf(term!, 'min')) && engine.unify(max!, endOf(term!, 'max')),
  'get_domain_size/2': (engine, [term, size]) => engine.unify(size!, sizeOf(term!)),
  'get_domain/2': (engine, [term, range]) => engine.unify(range!, rangeOf(engine, term!)),
  'get_domain_as_list/2': (engine, [term, list]) => {
    checkItemCount(sizeOf(term!));
    return engine.unify(list!, makeList(engine, valuesLeft(term!, Infinity)!));
  },
};
