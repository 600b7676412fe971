import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, Struct, Var, type Term } from '../term.js';
import { domainOf, ensureDomain, type Domain } from './domain.js';
import { overlap } from './equality.js';
import { Lookup } from './lookup.js';
import { extend, intervalsOf, rangesOf, valuesIn, type Interval } from './ranges.js';
import { allowsValue, restrictToIntegers, restrictToRanges, restrictToValues, watch } from './restrict.js';

const ITEMS_PER_STEP = 4;

class Element extends Propagator {
  override repeats = true;

  constructor(
    store: Store,
    private readonly index: Domain,
    private readonly items: readonly Term[],
    private readonly result: Term,
  ) {
    super(store, true);
  }

  propagate(store: Store): boolean {
    const { index, items } = this;
    const result = deref(this.result);
    if (index.size === 1) return store.unify(result, items[index.min - 1]!) && this.entailed(store);
    const domain = domainOf(result);

    store.spend(Math.ceil(index.size / ITEMS_PER_STEP));
    const positions: number[] = [];
    const candidates: Term[] = [];
    for (const position of valuesIn(index.ranges())) {
      const item = deref(items[position - 1]!);
      if (!mayUnify(store, item, result, domain)) continue;
      extend(positions, position, position);
      candidates.push(item);
    }
    return index.keep(store, positions) && (!(result instanceof Var) || restrictToAny(store, result, candidates));
  }
}

function mayUnify(store: Store, item: Term, result: Term, domain: Domain | undefined): boolean {
  if (item instanceof Var) {
    const own = domainOf(item);
    if (result instanceof Var) return !own || !domain || overlap(store, own, domain);
    return !own || own.allows(result);
  }
  if (result instanceof Var) return !domain || domain.allows(item);
  return item instanceof Struct ? result instanceof Struct : allowsValue(result, item);
}

function restrictToAny(store: Store, result: Var, candidates: readonly Term[]): boolean {
  const [values, intervals]: [Term[], Interval[]] = [[], []];
  for (const candidate of candidates.map(deref)) {
    const domain = domainOf(candidate);
    if (candidate instanceof Struct || (candidate instanceof Var && !domain)) return true;
    if (!domain) values.push(candidate);
    else if (domain.enumeration) for (const value of domain.values()) values.push(value);
    else for (const interval of intervalsOf(domain.ranges())) intervals.push(interval);
  }
  store.spend(Math.floor((values.length + intervals.length) / ITEMS_PER_STEP));
  if (intervals.length === 0) return restrictToValues(store, result, values);
  if (!values.every((value) => typeof value === 'number')) return true;
  return restrictToIntegers(store, result, [...intervals, ...values.map((value) => [value, value] as const)]);
}

/** `result` is the item at `position`, counting from 1. */
export function postElement(store: Store, position: Term, items: readonly Term[], result: Term): boolean {
  if (!restrictToRanges(store, position, rangesOf([[1, items.length]]))) return false;
  const index = deref(position);
  if (!(index instanceof Var)) return store.unify(result, items[(index as number) - 1]!);
  const isConstant = !items.some((item) => item instanceof Var || item instanceof Struct);
  const element = new (isConstant ? Lookup : Element)(store, ensureDomain(store, index), items, result);
  for (const term of [index, result, ...(isConstant ? [] : items)]) watch(store, term, element, 'domain');
  store.agenda.add(element);
  return true;
}
