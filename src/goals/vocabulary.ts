// The goals whose meaning this folder relies on.
import { CONS, isStruct, NIL, splitList, Struct, Var, type Term } from '../logic/index.js';

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(' '));

export const indicatorOf = (term: Term): string => (term instanceof Struct ? `${term.name}/${term.args.length}` : '');

/** All their arguments are goals. */
export const CONNECTIVES = setOf(',/2 ;/2 ->/2 -->/2 *->/2 \\+/1 not/1 once/1 and/2 or/2 implies/2 impl/2 nt/1');
export const LABEL_GOALS = setOf('label/3 label/4 labels/3');

/** On values, these ask only whether the two are the same. */
export const SAME = setOf('eq/2 equal/2 equals/2 =/2 ==/2');
export const DIFFERENT = setOf('neq/2 notequal/2 notequals/2 \\=/2 \\==/2');

/** They compare their arguments, or the items of those, with one another, and do nothing else with them. */
export const COMPARISONS = new Set([...SAME, ...DIFFERENT, 'alldifferent/1', 'member/2', 'memberchk/2']);

/** Undefined unless it is a whole list. */
export function itemsIn(term: Term): Term[] | undefined {
  if (term !== NIL && !isStruct(term, CONS, 2)) return undefined;
  const { items, tail } = splitList(term);
  return tail === NIL ? items : undefined;
}

/** The term and all within it. */
export function* partsOf(whole: Term): Generator<Term> {
  const waiting = [whole];
  for (let term = waiting.pop(); term !== undefined; term = waiting.pop()) {
    yield term;
    if (term instanceof Struct) waiting.push(...term.args);
  }
}

/** With repeats. */
export const variablesIn = (term: Term): Var[] => [...partsOf(term)].filter((part) => part instanceof Var);
