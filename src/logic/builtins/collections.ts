// ECLiPSe's arrays, which are terms named `[]`, and the ways to select from them.
import { evaluate } from '../arithmetic.js';
import { domainError, instantiationError, typeError } from '../errors.js';
import type { Store } from '../store.js';
import { ARRAY, deref, isList, isStruct, NIL, struct, Struct, SUBSCRIPT, Var, type Term } from '../term.js';
import { isGround } from '../walk.js';
import { checkItemCount, integerFrom, itemsOf, makeList } from './arguments.js';

type Named<Name extends string> = Struct & { readonly name: Name };

export const isArray = (term: Term): term is Named<typeof ARRAY> => term instanceof Struct && term.name === ARRAY;

export function arrayOf(items: readonly Term[]): Term {
  return items.length > 0 ? new Struct(ARRAY, items) : NIL;
}

/** `Array[I]`, `flatten(Collection)` or `concat(Collection)`. */
export function isSelection(term: Term): term is Named<typeof SUBSCRIPT | 'flatten' | 'concat'> {
  if (!(term instanceof Struct)) return false;
  const { name, args } = term;
  return args.length === 2 ? name === SUBSCRIPT : args.length === 1 && (name === 'flatten' || name === 'concat');
}

/** What a selection stands for. Any other term stands for itself. */
export function selected(store: Store, whole: Term): Term {
  const term = deref(whole);
  if (!isSelection(term)) return term;
  const source = term.args[0]!;
  if (term.name === SUBSCRIPT) return subscript(store, source, term.args[1]!);
  return makeList(store, leavesOf(store, source, term.name === 'concat' ? 1 : Infinity));
}

/** A range or `*` among the `indices` gives a list. */
export function subscript(store: Store, source: Term, indices: Term): Term {
  const path = itemsOf(store, indices);
  const from = (whole: Term, level: number): Term => {
    const index = path[level];
    if (index === undefined) return whole;
    store.spend(1);
    const parts = partsOf(store, whole);
    const at = (position: number): Term => from(deref(parts[position - 1]!), level + 1);
    if (index !== '*' && !isStruct(index, '..', 2)) return at(positionIn(store, index, 1, parts.length));
    const low = index === '*' ? 1 : positionIn(store, index.args[0]!, 1, parts.length + 1);
    const high = index === '*' ? parts.length : positionIn(store, index.args[1]!, 0, parts.length);
    const items: Term[] = [];
    for (let position = low; position <= high; position++) items.push(at(position));
    return makeList(store, items);
  };
  return from(selected(store, source), 0);
}

function partsOf(store: Store, term: Term): readonly Term[] {
  if (isList(term)) return itemsOf(store, term);
  if (term instanceof Struct) return term.args;
  if (term instanceof Var) throw instantiationError('make the array with `dim/2`, and in a loop name it in `param`');
  throw typeError('compound', 'an array', term);
}

function positionIn(store: Store, index: Term, least: number, most: number): number {
  if (typeof index !== 'number' && !isGround(store, index))
    throw instantiationError('give the subscript a value first, name it in `param` in a loop, or use `element/3`');
  const position = integerFrom(evaluate(store, index));
  if (position >= least && position <= most) return Number(position);
  throw domainError('subscript', `a subscript from ${least} to ${most}`, position);
}

/** The items of a list, of an array, or of a selection. */
export function membersOf(store: Store, collection: Term): Term[] {
  const term = selected(store, collection);
  if (!isArray(term)) return itemsOf(store, term);
  store.spend(term.args.length >> 2);
  return term.args.map(deref);
}

/** The items of nested collections, to at most `depth` levels within the first. Any other term is its only item. */
export function leavesOf(store: Store, whole: Term, depth = Infinity): Term[] {
  const leaves: Term[] = [];
  const [waiting, levels] = [[whole], [0]];
  for (let level = levels.pop(); level !== undefined; level = levels.pop()) {
    store.spend(1);
    const term = selected(store, waiting.pop()!);
    if (level > depth || !(isList(term) || isArray(term))) checkItemCount(leaves.push(term));
    else
      for (const item of membersOf(store, term).reverse()) {
        waiting.push(item);
        levels.push(level + 1);
      }
  }
  return leaves;
}

/** What a constraint ranges over. An array counts with all its dimensions, but a list in a list is one item. */
export function subjectsIn(store: Store, collection: Term): Term[] {
  const term = deref(collection);
  if (isArray(term) || isSelection(term)) return leavesOf(store, term);
  return itemsOf(store, term).map((item) => (isStruct(item, SUBSCRIPT, 2) ? selected(store, item) : item));
}

/** What `sum` adds up. `List * List` is a scalar product. */
export function summandsOf(store: Store, collection: Term): Term[] {
  const term = deref(collection);
  if (!isStruct(term, '*', 2)) return subjectsIn(store, term);
  const [left, right] = [subjectsIn(store, term.args[0]!), subjectsIn(store, term.args[1]!)];
  if (left.length !== right.length) throw domainError('same_length', 'two lists of one length', term);
  return left.map((item, index) => struct('*', item, right[index]!));
}
