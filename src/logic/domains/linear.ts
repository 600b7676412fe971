import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { postApart, postMembership, postOffset } from './binary.js';
import { start, type IntegerSet } from './integer-set.js';
import { SAFE } from './ranges.js';
import { exactLeast, exactRoot, narrowExactly, type LinearSum } from './wide-sum.js';

const TERMS_PER_STEP = 8;

/** How a sum compares with zero. */
export type Relation = 'eq' | 'neq' | 'lte';

/** Bounds reasoning. Sums that floats could round are left to the arithmetic of wide-sum.ts. */
class Linear extends Propagator implements LinearSum {
  private low = 0;
  private high = 0;
  private mayHaveTwins = false;

  constructor(
    store: Store,
    readonly sets: readonly IntegerSet[],
    readonly factors: readonly number[],
    readonly constant: number,
    private readonly relation: Relation,
    private readonly truth: IntegerSet,
  ) {
    super(store);
    this.repeats = relation !== 'lte';
  }

  override noteJoin(): void {
    this.mayHaveTwins = true;
  }

  propagate(store: Store): boolean {
    const { relation, truth } = this;
    if (this.mayHaveTwins) {
      this.mayHaveTwins = false;
      const merged = withoutTwins(store, this);
      if (merged) return postLinear(store, merged, relation, truth) && this.entailed(store);
    }
    if (this.sets.length > TERMS_PER_STEP) store.spend(Math.floor(this.sets.length / TERMS_PER_STEP));
    if (truth.size > 1) return this.decide(store);
    const holds = truth.min === 1;
    if (relation === 'lte') return holds ? this.atMost(store, 1, 0) : this.atMost(store, -1, -1);
    return holds === (relation === 'eq') ? this.equal(store) : this.unequal(store);
  }

  /** Sets `low` and `high`. False if they may be inexact. */
  private measure(): boolean {
    const { sets, factors } = this;
    let low = this.constant;
    let high = low;
    let magnitude = Math.abs(low);
    for (let index = 0; index < sets.length; index++) {
      const factor = factors[index]!;
      const set = sets[index]!;
      const least = factor * (factor > 0 ? set.min : set.max);
      const most = factor * (factor > 0 ? set.max : set.min);
      low += least;
      high += most;
      magnitude += most > -least ? most : -least;
    }
    this.low = low;
    this.high = high;
    return 2 * magnitude < SAFE;
  }

  private decide(store: Store): boolean {
    const isExact = this.measure();
    const low = isExact ? this.low : exactLeast(store, this, 1);
    const high = isExact ? this.high : -exactLeast(store, this, -1);
    const { relation } = this;
    if (low <= 0 && (relation === 'lte' ? high > 0 : high >= 0 && low < high)) return true;
    const holds = relation === 'lte' ? high <= 0 : (low === 0 && high === 0) === (relation === 'eq');
    return this.truth.fix(store, Number(holds)) && this.entailed(store);
  }

  /** `sign * sum ≤ most`. */
  private atMost(store: Store, sign: number, most: number): boolean {
    if (!this.measure()) return narrowExactly(store, this, sign, most);
    if ((sign > 0 ? this.high : -this.low) <= most) return this.entailed(store);
    return sign > 0 ? this.narrow(store, most - this.low, SAFE) : this.narrow(store, SAFE, most + this.high);
  }

  private equal(store: Store): boolean {
    if (!this.measure()) return narrowExactly(store, this, 1, 0) && narrowExactly(store, this, -1, 0);
    return this.narrow(store, -this.low, this.high);
  }

  /** No term may rise more than `rise` above its least, or fall more than `fall` below its most. */
  private narrow(store: Store, rise: number, fall: number): boolean {
    if (rise < 0 || fall < 0) return false;
    const { sets, factors } = this;
    for (let index = 0; index < sets.length; index++) {
      const factor = factors[index]!;
      const set = sets[index]!;
      const { min, max } = set;
      const weight = Math.abs(factor);
      const spread = weight * (max - min);
      if (spread <= rise && spread <= fall) continue;
      const up = Math.floor((factor > 0 ? rise : fall) / weight);
      const down = Math.floor((factor > 0 ? fall : rise) / weight);
      if (!set.narrow(store, max - down, min + up)) return false;
    }
    return true;
  }

  private unequal(store: Store): boolean {
    const { sets } = this;
    let open = -1;
    for (let index = 0; index < sets.length; index++) {
      if (sets[index]!.size === 1) continue;
      if (open >= 0) return true;
      open = index;
    }
    const last = Math.max(open, 0);
    const root = exactRoot(this, last);
    if (root === undefined) return this.entailed(store);
    // A value past the safe integers cannot be removed, but neither can it be taken.
    return sets[last]!.remove(store, root) && this.entailed(store);
  }
}

/** The sum with one term for each variable, if some were unified. Bounds alone are slow to refute `x < x`. */
function withoutTwins(store: Store, { sets, factors, constant }: LinearSum): LinearSum | undefined {
  store.spend(sets.length);
  const bySubject = new Map<unknown, { set: IntegerSet; factor: number }>();
  for (const [index, set] of sets.entries()) {
    const factor = (bySubject.get(set.subject)?.factor ?? 0) + factors[index]!;
    if (Math.abs(factor) > SAFE) return undefined;
    bySubject.set(set.subject, { set, factor });
  }
  if (bySubject.size === sets.length) return undefined;
  const terms = [...bySubject.values()].filter(({ factor }) => factor !== 0);
  return { sets: terms.map(({ set }) => set), factors: terms.map(({ factor }) => factor), constant };
}

export function greatestDivisor(one: number, other: number): number {
  while (other !== 0) [one, other] = [other, one % other];
  return Math.abs(one);
}

/** `truth` is 1 if the sum is in this relation to zero, and else 0. Its sets are distinct, and no factor is 0. */
export function postLinear(store: Store, sum: LinearSum, relation: Relation, truth: IntegerSet): boolean {
  const { sets } = sum;
  let { factors, constant } = sum;
  if (sets.length === 0)
    return truth.fix(store, Number(relation === 'lte' ? constant <= 0 : (constant === 0) === (relation === 'eq')));
  const divisor = factors.reduce(greatestDivisor, 0);
  if (divisor > 1) {
    if (relation !== 'lte' && constant % divisor !== 0) return truth.fix(store, Number(relation === 'neq'));
    factors = factors.map((factor) => factor / divisor);
    constant = Math.ceil(constant / divisor);
  }
  const sign = factors[0]!;
  if (sets.length === 1) return postUnary(store, sets[0]!, sign, 0 - sign * constant, relation, truth);
  if (sets.length === 2 && sign === -factors[1]! && relation !== 'lte' && truth.size === 1) {
    const post = (truth.min === 1) === (relation === 'eq') ? postOffset : postApart;
    return post(store, sets[0]!, sets[1]!, 0 - sign * constant);
  }
  const linear = new Linear(store, sets, factors, constant, relation, truth);
  truth.watch(store, linear, 'binding');
  return start(store, linear, sets, relation === 'neq' && truth.min === 1 ? 'binding' : 'bounds');
}

function postUnary(
  store: Store,
  x: IntegerSet,
  sign: number,
  root: number,
  relation: Relation,
  truth: IntegerSet,
): boolean {
  if (relation === 'lte') return postMembership(store, x, sign > 0 ? [-Infinity, root] : [root, Infinity], truth);
  if (relation === 'eq') return postMembership(store, x, [root, root], truth);
  if (truth.min === 1) return x.remove(store, root);
  return postMembership(store, x, [-Infinity, root - 1, root + 1, Infinity], truth);
}
