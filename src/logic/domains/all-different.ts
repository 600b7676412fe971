import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, Struct, Var, type Term } from '../term.js';
import { FALSE, integerSetOf } from './domain.js';
import { Enumeration } from './enumeration.js';
import { postEquality } from './equality.js';
import type { IntegerSet } from './integer-set.js';
import { Pigeonhole } from './pigeonhole.js';
import { removeValue, watch } from './restrict.js';

const ITEMS_PER_STEP = 16;

/** The items that had no atomic value when the constraint was posted, and the values of the others. */
interface Group {
  readonly items: readonly Term[];
  /** Of the items, if all of them range over integers. */
  readonly sets: readonly IntegerSet[] | undefined;
  readonly taken: Enumeration;
}

/** Keeps the value of one item from the others. */
class Exclusive extends Propagator {
  constructor(
    store: Store,
    private readonly group: Group,
    private readonly index: number,
  ) {
    super(store);
  }

  propagate(store: Store): boolean {
    const { group, index } = this;
    const { items, sets, taken } = group;
    if (items.length > ITEMS_PER_STEP) store.spend(Math.floor(items.length / ITEMS_PER_STEP));
    if (sets?.[index]!.size === 1) {
      const value = sets[index].min;
      for (let at = 0; at < sets.length; at++) if (at !== index && !sets[at]!.remove(store, value)) return false;
      return true;
    }
    const item = deref(items[index]!);
    if (item instanceof Var) {
      // It has been given a range, or has been joined to another variable. Removals may now give it a value.
      const others = items.filter((_, at) => at !== index).map(deref);
      const values = [...taken.values, ...others.filter(isAtomic)];
      if (others.includes(item) || !values.every((value) => removeValue(store, item, value))) return false;
      return deref(item) instanceof Var || this.propagate(store);
    }
    if (item instanceof Struct)
      return items.every(
        (other, at) =>
          at === index || !(deref(other) instanceof Struct) || postEquality(store, item, other, true, FALSE),
      );
    return taken.positionOf(item) < 0 && items.every((other, at) => at === index || removeValue(store, other, item));
  }
}

const isAtomic = (term: Term): boolean => !(term instanceof Var || term instanceof Struct);

/** No two of `terms`, which are past any bound variables, are the same term. */
export function postAllDifferent(store: Store, terms: readonly Term[]): boolean {
  const items = terms.filter((term) => !isAtomic(term));
  const taken = new Enumeration(terms.filter(isAtomic));
  if (taken.values.length + new Set(items).size < terms.length) return false;
  const sets = items.map(integerSetOf);
  const group = { items, sets: sets.every((set) => set !== undefined) ? sets : undefined, taken };
  const variables = items.filter((item) => item instanceof Var);
  const pigeonhole = new Pigeonhole(store, variables);
  store.agenda.add(pigeonhole);
  for (const [index, item] of items.entries()) {
    const exclusive = new Exclusive(store, group, index);
    if (item instanceof Struct) store.agenda.add(exclusive);
    watch(store, item, exclusive, 'binding');
    watch(store, item, pigeonhole, 'domain');
  }
  return variables.every((variable) => {
    store.spend(Math.floor(taken.values.length / ITEMS_PER_STEP));
    return taken.values.every((value) => removeValue(store, variable, value));
  });
}
