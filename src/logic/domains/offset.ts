import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import type { IntegerSet } from './integer-set.js';
import { shifted } from './ranges.js';

/** `x = y + offset`, gaps and all. */
export class Offset extends Propagator {
  constructor(
    store: Store,
    private readonly x: IntegerSet,
    private readonly y: IntegerSet,
    private readonly offset: number,
  ) {
    super(store);
    x.watch(store, this, 'domain');
    y.watch(store, this, 'domain');
    store.agenda.add(this);
  }

  propagate(store: Store): boolean {
    const { x, y, offset } = this;
    if (y.size === 1) return x.fix(store, y.min + offset);
    if (x.size === 1) return y.fix(store, x.min - offset);
    return x.keep(store, shifted(y.ranges(), offset)) && y.keep(store, shifted(x.ranges(), -offset));
  }
}
