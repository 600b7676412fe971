import { counted } from '../../diagnostics/index.js';
import { domainError, Halted, instantiationError, typeError, type Thrown } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import { PARTS_PER_STEP, type Store } from '../store.js';
import { deref, isInteger, listOf, NIL, splitList, Var, type Term } from '../term.js';

export const MAY_BE_MISSPELT = 'a word that names no attribute is text, so this may be a misspelt attribute name';

/** `splitList`, within the budget. */
export function walkList(store: Store, list: Term): { items: Term[]; tail: Term } {
  const split = splitList(list);
  store.spend(Math.floor(split.items.length / PARTS_PER_STEP));
  return split;
}

/** The items of an argument that must be a whole list. */
export function itemsOf(store: Store, list: Term): Term[] {
  const { items, tail } = walkList(store, list);
  if (tail === NIL) return items;
  if (tail instanceof Var) throw instantiationError('give it a whole list first');
  throw notAList(list);
}

export function notAList(term: Term): Thrown {
  return typeError('list', 'a list', term, typeof deref(term) === 'string' ? MAY_BE_MISSPELT : undefined);
}

export function integerFrom(term: Term): number | bigint {
  if (isInteger(term)) return term;
  throw typeError('integer', 'an integer', term, typeof term === 'string' ? MAY_BE_MISSPELT : undefined);
}

/** A size or a position. One that is no safe integer is past every limit, so it need not be exact. */
export function countFrom(term: Term): number {
  const count = Number(integerFrom(term));
  if (count < 0) throw domainError('not_less_than_zero', 'an integer from 0 up', term);
  return count;
}

export function checkItemCount(count: number): void {
  if (count <= LOGIC_LIMITS.items) return;
  const message = `this would pass the limit of ${counted(LOGIC_LIMITS.items, 'item')} in one list or term`;
  throw new Halted(message, 'look for a list that grows for ever, or a goal with endless solutions');
}

/** The limits are checked before any item is made. */
export function generate(store: Store, count: number, item: (index: number) => Term): Term[] {
  checkItemCount(count);
  store.spend(count);
  const items: Term[] = [];
  for (let index = 0; index < count; index++) items.push(item(index));
  return items;
}

/** `listOf`, within the budget. */
export function makeList(store: Store, items: readonly Term[], tail?: Term): Term {
  checkItemCount(items.length);
  store.spend(items.length);
  return listOf(items, tail);
}
