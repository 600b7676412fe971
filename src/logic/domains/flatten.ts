import { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, Var } from '../term.js';
import { postMembership } from './binary.js';
import { anonymous, constant, integerSetOf, TRUE } from './domain.js';
import { start, type IntegerSet } from './integer-set.js';
import { postLinear, type Relation } from './linear.js';
import { absolute, maximum, minimum, quotient, remainder, times, type Narrowing } from './operations.js';
import { power } from './power.js';
import type { Call, Operation, Sum } from './sum.js';
import type { LinearSum } from './wide-sum.js';

const NARROWINGS: Record<Operation, Narrowing> = {
  '*': times,
  '//': quotient(false),
  div: quotient(true),
  rem: remainder(false),
  mod: remainder(true),
  min: minimum,
  max: maximum,
  '^': power,
  abs: absolute,
};

const NOT_ZERO = [-Infinity, -1, 1, Infinity];
const STEPS_PER_RUN = 2;

class Applied extends Propagator {
  override repeats = true;

  constructor(
    store: Store,
    private readonly narrowing: Narrowing,
    private readonly x: IntegerSet,
    private readonly y: IntegerSet,
    private readonly z: IntegerSet,
  ) {
    super(store);
  }

  propagate(store: Store): boolean {
    store.spend(STEPS_PER_RUN);
    return this.narrowing(store, this.x, this.y, this.z);
  }
}

/** `truth` is 1 if at least `count` of the `truths` are. */
export function postAtLeast(store: Store, count: number, truths: readonly IntegerSet[], truth: IntegerSet): boolean {
  return postLinear(store, { sets: truths, factors: truths.map(() => -1), constant: count }, 'lte', truth);
}

/** Gives each call in a sum a set and a propagator. A comparison is false where a call has no value. */
class Flattening {
  holds = true;
  /** Each is 1 if a call has a value. */
  readonly guards: IntegerSet[] = [];

  constructor(
    private readonly store: Store,
    private readonly mustHold: boolean,
  ) {}

  linear(sum: Sum): { sets: IntegerSet[]; factors: number[]; constant: number } {
    const sets: IntegerSet[] = [];
    const factors: number[] = [];
    sum.parts.forEach((factor, part) => {
      const set = part instanceof Var ? integerSetOf(deref(part))! : this.result(part);
      if (factor === 0) return;
      sets.push(set);
      factors.push(factor);
    });
    return { sets, factors, constant: sum.constant };
  }

  private setOf({ sets, factors, constant: offset }: LinearSum): IntegerSet {
    if (sets.length === 0) return constant(offset);
    if (sets.length === 1 && factors[0] === 1 && offset === 0) return sets[0]!;
    const total = anonymous();
    const difference = { sets: [...sets, total], factors: [...factors, -1], constant: offset };
    this.holds &&= postLinear(this.store, difference, 'eq', TRUE);
    return total;
  }

  private result({ operation, operands }: Call): IntegerSet {
    const sets = operands.map((operand) => this.setOf(this.linear(operand)));
    if (operation === 'min' || operation === 'max') return sets.reduce((x, y) => this.apply(operation, x, y));
    const [x, y = x] = sets as [IntegerSet, IntegerSet?];
    if (operation === '*' && x === y) return this.apply('^', x, constant(2));
    if (operation === '*' || operation === 'abs') return this.apply(operation, x, y);
    return this.apply(operation, x, operation === '^' ? this.exponent(x, y) : this.divisor(y));
  }

  private apply(operation: Operation, x: IntegerSet, y: IntegerSet): IntegerSet {
    const z = anonymous();
    start(this.store, new Applied(this.store, NARROWINGS[operation], x, y, z), [x, y, z], 'bounds');
    return z;
  }

  private guard(): IntegerSet {
    if (this.mustHold) return TRUE;
    this.guards.push(anonymous(0, 1));
    return this.guards.at(-1)!;
  }

  /** 1 stands in for 0. */
  private divisor(y: IntegerSet): IntegerSet {
    if (!y.has(0)) return y;
    const guard = this.guard();
    this.holds &&= postMembership(this.store, y, NOT_ZERO, guard);
    if (this.mustHold) return y;
    const standIn = this.setOf({ sets: [y, guard], factors: [1, -1], constant: 1 });
    this.holds &&= standIn.remove(this.store, 0);
    return standIn;
  }

  /** Only 1 and -1 have negative powers, and those equal the positive ones. */
  private exponent(x: IntegerSet, y: IntegerSet): IntegerSet {
    if (y.min >= 0) return y;
    const [isNatural, isUnit, guard] = [anonymous(0, 1), anonymous(0, 1), this.guard()];
    this.holds &&=
      postMembership(this.store, y, [0, Infinity], isNatural) &&
      postMembership(this.store, x, [-1, -1, 1, 1], isUnit) &&
      postAtLeast(this.store, 1, [isNatural, isUnit], guard);
    return this.apply('*', this.apply('abs', y, y), guard);
  }
}

/** `truth` is 1 if `sum` has a value and is in this relation to zero. All its variables range over integers. */
export function postSum(store: Store, sum: Sum, relation: Relation, truth: IntegerSet): boolean {
  const flattening = new Flattening(store, truth.min === 1);
  const linear = flattening.linear(sum);
  const { holds, guards } = flattening;
  if (!holds || guards.length === 0) return holds && postLinear(store, linear, relation, truth);
  const compares = anonymous(0, 1);
  return (
    postLinear(store, linear, relation, compares) && postAtLeast(store, guards.length + 1, [...guards, compares], truth)
  );
}
