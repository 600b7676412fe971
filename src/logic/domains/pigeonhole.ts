import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, Var, type Term } from '../term.js';
import { domainOf, type Domain } from './domain.js';
import { Enumeration } from './enumeration.js';
import { intervalsOf, rangesOf, sizeOf } from './ranges.js';

const ITEMS_PER_STEP = 4;

/** Refutes more distinct variables than they have values between them. */
export class Pigeonhole extends Propagator {
  constructor(
    store: Store,
    private readonly variables: readonly Var[],
  ) {
    super(store, true);
  }

  propagate(store: Store): boolean {
    store.spend(Math.floor(this.variables.length / ITEMS_PER_STEP));
    const open = this.variables.map(deref).filter((term) => term instanceof Var);
    const domains: Domain[] = [];
    for (const variable of open) {
      const domain = domainOf(variable);
      if (!domain || domain.size >= open.length) return true;
      domains.push(domain);
    }
    return valueCount(store, domains) >= open.length;
  }
}

function valueCount(store: Store, domains: readonly Domain[]): number {
  if (domains.every(({ enumeration }) => enumeration === domains[0]!.enumeration)) {
    const intervals = domains.flatMap((domain) => intervalsOf(domain.ranges()));
    store.spend(intervals.length);
    return sizeOf(rangesOf(intervals));
  }
  store.spend(Math.floor(domains.reduce((total, { size }) => total + size, 0) / ITEMS_PER_STEP));
  const values = new Enumeration([]);
  for (const domain of domains) for (const value of domain.values()) values.add(value);
  return values.values.length;
}

/** At each node of a search, the count costs much more than it saves. */
export function retirePigeonholes(store: Store, terms: readonly Term[]): void {
  let walked = terms.length;
  for (const term of new Set(terms.map(deref)))
    for (let watcher = domainOf(term)?.onDomain; watcher; watcher = watcher.next, walked++) {
      const { propagator } = watcher;
      if (propagator instanceof Pigeonhole && propagator.active) store.trail.set(propagator, 'active', false);
    }
  store.spend(Math.floor(walked / ITEMS_PER_STEP));
}
