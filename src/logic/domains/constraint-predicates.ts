import { checkItemCount, integerFrom, itemsOf, makeList } from '../builtins/arguments.js';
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
import { leavesOf } from './membership.js';
import { ALL_INTEGERS } from './ranges.js';
import { restrictToRanges, valuesLeft } from './restrict.js';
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

const allDifferent: Native = (engine, [list]) => postAllDifferent(engine, itemsOf(engine, list!));

function countOf(store: Store, value: Term, list: Term): Term {
  return struct('sum', listOf(itemsOf(store, list).map((item) => struct('&=', item, value))));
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

export const CONSTRAINT_PREDICATES: Natives = {
  ...conditions,
  'integers/1': (engine, [list]) =>
    leavesOf(engine, list!).every((leaf) => restrictToRanges(engine, leaf, ALL_INTEGERS)),
  'alldifferent/1': allDifferent,
  'all_different/1': allDifferent,
  'all_distinct/1': allDifferent,
  'element/3': (engine, [index, list, value]) => {
    if (!(index instanceof Var)) integerFrom(index!);
    return postElement(engine, index!, itemsOf(engine, list!), value!);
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
  'get_min/2': (engine, [term, min]) => engine.unify(min!, endOf(term!, 'min')),
  'get_max/2': (engine, [term, max]) => engine.unify(max!, endOf(term!, 'max')),
  'get_bounds/3': (engine, [term, min, max]) =>
    engine.unify(min!, endOf(term!, 'min')) && engine.unify(max!, endOf(term!, 'max')),
  'get_domain_size/2': (engine, [term, size]) => engine.unify(size!, sizeOf(term!)),
  'get_domain_as_list/2': (engine, [term, list]) => {
    checkItemCount(sizeOf(term!));
    return engine.unify(list!, makeList(engine, valuesLeft(term!, Infinity)!));
  },
};
