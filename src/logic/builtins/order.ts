import type { Store } from '../store.js';
import { atomName, deref, isAtom, isNumeric, Opaque, Real, Struct, Var, type Atom, type Term } from '../term.js';
import { compareNumbers } from './numbers.js';

const CHARACTERS_PER_STEP = 64;

function rankOf(term: Term): number {
  if (term instanceof Var) return 0;
  if (isNumeric(term)) return 1;
  if (isAtom(term)) return 2;
  return term instanceof Opaque ? 3 : 4;
}

function compareTexts(store: Store, one: string, other: string): number {
  if (one.length > CHARACTERS_PER_STEP)
    store.spend(Math.floor(Math.min(one.length, other.length) / CHARACTERS_PER_STEP));
  return one < other ? -1 : one > other ? 1 : 0;
}

/** Of compound terms it compares only the arity and the name. */
function compareTops(store: Store, one: Term, other: Term): number {
  if (typeof one === 'number' && typeof other === 'number') return one - other;
  if (one instanceof Struct && other instanceof Struct)
    return one.args.length - other.args.length || compareTexts(store, one.name, other.name);
  const ranks = rankOf(one) - rankOf(other);
  if (ranks !== 0) return ranks;
  if (isNumeric(one) && isNumeric(other))
    return compareNumbers(one, other) || Number(other instanceof Real) - Number(one instanceof Real);
  if (!isAtom(one)) return (one as Var | Opaque).id - (other as Var | Opaque).id;
  const texts = compareTexts(store, atomName(one), atomName(other as Atom));
  return texts || Number(typeof one === 'string') - Number(typeof other === 'string');
}

/** The standard order: variables by age, numbers by value, atoms by text, the host's values, then compound terms. */
export function compareTerms(store: Store, left: Term, right: Term): number {
  let waiting: Term[] | undefined;
  for (;;) {
    const one = deref(left);
    const other = deref(right);
    if (typeof one !== 'object' || one !== other) {
      const order = compareTops(store, one, other);
      if (order !== 0) return order;
      if (one instanceof Struct && other instanceof Struct) {
        store.spend(Math.ceil(one.args.length / 2));
        waiting ??= [];
        for (let index = one.args.length - 1; index >= 0; index--) waiting.push(other.args[index]!, one.args[index]!);
      }
    }
    if (!waiting?.length) return 0;
    left = waiting.pop()!;
    right = waiting.pop()!;
  }
}

/** Sorts in place. Items with equal keys keep their order, and with `unique` only the first of them is given. */
export function sortTerms(
  store: Store,
  items: Term[],
  { unique = false, sign = 1, key = (item: Term): Term => item } = {},
): Term[] {
  store.spend(Math.ceil((items.length * Math.log2(items.length + 1)) / 4));
  const compare = (one: Term, other: Term): number => sign * compareTerms(store, key(one), key(other));
  items.sort(compare);
  return unique ? items.filter((item, index) => index === 0 || compare(items[index - 1]!, item) !== 0) : items;
}
