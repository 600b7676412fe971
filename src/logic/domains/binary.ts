import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { start, type IntegerSet } from './integer-set.js';
import { complement, shifted, type Ranges } from './ranges.js';

class Offset extends Propagator {
  constructor(
    store: Store,
    private readonly x: IntegerSet,
    private readonly y: IntegerSet,
    private readonly offset: number,
  ) {
    super(store);
  }

  propagate(store: Store): boolean {
    const { x, y, offset } = this;
    if (y.size === 1) return x.fix(store, y.min + offset);
    if (x.size === 1) return y.fix(store, x.min - offset);
    if (offset !== 0 && x.subject === y.subject) return false;
    return x.keep(store, shifted(y.ranges(), offset)) && y.keep(store, shifted(x.ranges(), -offset));
  }
}

/** `x = y + offset`, gaps and all. */
export function postOffset(store: Store, x: IntegerSet, y: IntegerSet, offset: number): true {
  return start(store, new Offset(store, x, y, offset), [x, y], 'domain');
}

class Apart extends Propagator {
  constructor(
    store: Store,
    private readonly x: IntegerSet,
    private readonly y: IntegerSet,
    private readonly offset: number,
  ) {
    super(store);
  }

  // It is never marked as entailed: the trail entry would cost more than the one idle run that it saves.
  propagate(store: Store): boolean {
    const { x, y, offset } = this;
    if (y.size === 1) return x.remove(store, y.min + offset);
    if (x.size === 1) return y.remove(store, x.min - offset);
    return offset !== 0 || x.subject !== y.subject;
  }
}

/** `x ≠ y + offset`. */
export function postApart(store: Store, x: IntegerSet, y: IntegerSet, offset: number): boolean {
  const apart = new Apart(store, x, y, offset);
  if (x.size === 1 || y.size === 1) return apart.propagate(store);
  x.watch(store, apart, 'binding');
  y.watch(store, apart, 'binding');
  return true;
}

class Membership extends Propagator {
  constructor(
    store: Store,
    private readonly x: IntegerSet,
    private readonly inside: Ranges,
    private readonly outside: Ranges,
    private readonly truth: IntegerSet,
  ) {
    super(store);
  }

  propagate(store: Store): boolean {
    const { x, inside, outside, truth } = this;
    if (truth.size === 1) return x.keep(store, truth.min === 1 ? inside : outside) && this.entailed(store);
    if (!x.meets(store, inside)) return truth.fix(store, 0) && this.entailed(store);
    return x.meets(store, outside) || (truth.fix(store, 1) && this.entailed(store));
  }
}

/** `truth` is 1 if `x` is in `ranges`, and else 0. */
export function postMembership(store: Store, x: IntegerSet, ranges: Ranges, truth: IntegerSet): boolean {
  if (truth.min === 1) return x.keep(store, ranges);
  return start(store, new Membership(store, x, ranges, complement(ranges), truth), [x, truth], 'domain');
}
