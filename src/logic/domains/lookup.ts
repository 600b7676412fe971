import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, Var, type Term } from '../term.js';
import { domainOf } from './domain.js';
import { Enumeration } from './enumeration.js';
import type { IntegerSet } from './integer-set.js';
import { extend } from './ranges.js';
import { allowsValue, restrictToValues } from './restrict.js';

const POSITIONS_PER_STEP = 32;
const VALUES_PER_STEP = 4;
const [REFUSED, ALLOWED, SUPPORTED] = [0, 1, 2];

/** `element` on a list of atomic terms. Every value that it leaves is part of a solution. */
export class Lookup extends Propagator {
  override repeats = true;
  /** The sizes of the index and the result after the latest run. Until they change, it has nothing to add. */
  seen: readonly [number, number] = [0, 0];
  private readonly distinct: Enumeration;
  /** For each item, its position among the distinct ones. */
  private readonly codes: Int32Array;

  constructor(
    store: Store,
    private readonly index: IntegerSet,
    items: readonly Term[],
    private readonly result: Term,
  ) {
    super(store, true);
    this.distinct = new Enumeration(items);
    this.codes = new Int32Array(items.map((item) => this.distinct.positionOf(item)));
  }

  propagate(store: Store): boolean {
    const { index, codes, seen } = this;
    const { values } = this.distinct;
    const result = deref(this.result);
    if (index.size === 1) return store.unify(result, values[codes[index.min - 1]!]!) && this.entailed(store);
    if (seen[0] === index.size && seen[1] === domainOf(result)?.size) return true;
    store.spend(Math.floor(index.size / POSITIONS_PER_STEP + values.length / VALUES_PER_STEP));
    const states = values.map((value): number => (allowsValue(result, value) ? ALLOWED : REFUSED));
    const positions: number[] = [];
    const ranges = index.ranges();
    for (let at = 0; at < ranges.length; at += 2)
      for (let position = ranges[at]!; position <= ranges[at + 1]!; position++) {
        const code = codes[position - 1]!;
        if (states[code] === REFUSED) continue;
        states[code] = SUPPORTED;
        extend(positions, position, position);
      }
    if (!index.keep(store, positions)) return false;
    if (!(result instanceof Var)) return this.entailed(store);
    const supported = values.filter((_, code) => states[code] === SUPPORTED);
    if (!restrictToValues(store, result, supported)) return false;
    const domain = domainOf(result);
    // If the two are one variable, what was just taken from either may have been a support.
    if (domain && domain !== index) store.trail.set<Lookup, 'seen'>(this, 'seen', [index.size, domain.size]);
    return true;
  }
}
