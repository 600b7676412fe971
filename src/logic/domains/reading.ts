import { evaluate } from '../arithmetic.js';
import { isSelection, membersOf, subjectsIn, summandsOf } from '../builtins/collections.js';
import { BINARY, CONSTANTS, UNARY } from '../builtins/numbers.js';
import { domainError, Thrown } from '../errors.js';
import type { Store } from '../store.js';
import { CONS, deref, isNumeric, isStruct, struct, Struct, Var, type Numeric, type Term } from '../term.js';
import { isGround } from '../walk.js';
import { domainOf } from './domain.js';
import { notNumberError } from './errors.js';
import { isCondition } from './spellings.js';
import { Call, Sum, type Operation } from './sum.js';

const STEPS_PER_READING = 12;
const OF_LISTS = new Set(['sum', 'min', 'max', 'length']);
const OF_INTEGERS = new Set(['//', 'div', 'mod', 'rem', 'min', 'max', '^']);

export function isArithmetic(term: Term): boolean {
  if (!(term instanceof Struct)) return false;
  const { name, args } = term;
  return args.length === 1 ? UNARY.has(name) || OF_LISTS.has(name) : args.length === 2 && BINARY.has(name);
}

/** Undefined where arithmetic has no result, as for a division by zero. */
export function valueOf(store: Store, ground: Term): Numeric | undefined {
  try {
    return evaluate(store, ground);
  } catch (thrown) {
    const formal = thrown instanceof Thrown && isStruct(thrown.ball, 'error', 2) && thrown.ball.args[0]!;
    if (isStruct(formal, 'evaluation_error', 1)) return undefined;
    throw thrown;
  }
}

/** Turns the difference of two expressions into a sum. It changes nothing in the store. */
export class Reading {
  readonly sum = new Sum();
  /** False if floats, huge integers or functions without a propagator take part. The sum then means nothing. */
  isExact = true;
  /** It holds selections from arrays, or comparisons that stand for 0 or 1. The sum then means nothing. */
  needsStandIns = false;
  /** The variables that do not range over integers, as often as they occur. */
  readonly loose: Var[] = [];

  /** With `integral`, a negative power has no value. Otherwise it is a fraction. */
  constructor(
    private readonly store: Store,
    left: Term,
    right: Term,
    private readonly integral: boolean,
  ) {
    store.spend(STEPS_PER_READING);
    this.add(this.sum, left, 1);
    this.add(this.sum, right, -1);
    this.isExact &&= this.sum.isSafe;
  }

  private read(term: Term): Sum {
    const sum = new Sum();
    this.add(sum, term, 1);
    this.isExact &&= sum.isSafe;
    return sum;
  }

  private add(sum: Sum, whole: Term, sign: number): void {
    const term = deref(whole);
    if (isSum(term)) this.addSummands(sum, term, sign);
    else if (typeof term === 'number') sum.addConstant(sign * term);
    else if (term instanceof Var) {
      if (domainOf(term)?.kind !== 'integers') this.loose.push(term);
      sum.addPart(term, sign);
    } else if (term instanceof Struct && term.name !== CONS) this.addFunction(sum, term, sign);
    else if (isNumeric(term) || (typeof term === 'string' && CONSTANTS.has(term))) this.isExact = false;
    else throw notNumberError(term);
  }

  /** Without recursion, since a sum may be very long. */
  private addSummands(sum: Sum, whole: Struct, outerSign: number): void {
    const terms: Term[] = [whole];
    const signs = [outerSign];
    while (terms.length > 0) {
      const term = deref(terms.pop()!);
      const sign = signs.pop()!;
      if (isSum(term)) {
        this.store.spend(1);
        terms.push(term.args[1]!, term.args[0]!);
        signs.push(term.name === '+' ? sign : -sign, sign);
      } else this.add(sum, term, sign);
    }
  }

  private addFunction(sum: Sum, term: Struct, sign: number): void {
    this.store.spend(1);
    const { name, args } = term;
    const first = args[0]!;
    if (args.length === 1) {
      if (name === '-' || name === '+' || name === 'eval') return this.add(sum, first, name === '-' ? -sign : sign);
      if (OF_LISTS.has(name) && holdsSelection(this.store, deref(first))) this.needsStandIns = true;
      if (name === 'sum') return summandsOf(this.store, first).forEach((item) => this.add(sum, item, sign));
      if (name === 'length') return sum.addConstant(sign * membersOf(this.store, first).length);
      if (name === 'sqr') return this.add(sum, struct('^', first, 2), sign);
      if (name === 'abs') return this.addCall(sum, term, name, [this.read(first)], sign);
      if (name === 'min' || name === 'max') {
        const items = subjectsIn(this.store, first).map((item) => this.read(item));
        if (items.length === 0) throw domainError('non_empty_list', 'a list with at least one number', first);
        return items.length > 1 ? this.addCall(sum, term, name, items, sign) : sum.addScaled(items[0]!, sign, 1);
      }
    } else if (args.length === 2) {
      if (name === '*' || name === '/') return this.addProduct(sum, term, sign);
      const operation = name === '**' ? '^' : name;
      if (OF_INTEGERS.has(operation))
        return this.addCall(sum, term, operation as Operation, [this.read(first), this.read(args[1]!)], sign);
    }
    if (isCondition(term) || isSelection(term)) this.needsStandIns = true;
    else if (isArithmetic(term)) {
      for (const arg of args) this.read(arg);
      this.addValue(sum, term, sign);
    } else evaluate(this.store, term);
  }

  private addProduct(sum: Sum, term: Struct, sign: number): void {
    const [left, right] = [this.read(term.args[0]!), this.read(term.args[1]!)];
    if (term.name === '/') {
      if (!right.isConstant || right.constant === 0) this.isExact = false;
      else sum.addScaled(left, sign * Math.sign(right.constant) * right.divisor, Math.abs(right.constant));
    } else if (left.isConstant) sum.addScaled(right, sign * left.constant, left.divisor);
    else if (right.isConstant) sum.addScaled(left, sign * right.constant, right.divisor);
    else sum.addScaled(Sum.of(new Call('*', [left, right])), sign, left.divisor * right.divisor);
  }

  private addCall(sum: Sum, term: Struct, operation: Operation, operands: readonly Sum[], sign: number): void {
    if (operation === 'abs') sum.addScaled(Sum.of(new Call(operation, operands)), sign, operands[0]!.divisor);
    else if (operands.some(({ divisor }) => divisor > 1)) this.addValue(sum, term, sign);
    else if (operation === '^' && this.integral && operands[1]!.constant < 0)
      sum.addPart(new Call('^', operands), sign);
    else if (operands.every(({ isConstant }) => isConstant)) this.addValue(sum, term, sign);
    else if (operation === '^' && !this.integral && !operands[1]!.isNatural) this.addValue(sum, term, sign);
    else sum.addPart(new Call(operation, operands), sign);
  }

  private addValue(sum: Sum, term: Struct, sign: number): void {
    const value = !this.needsStandIns && isGround(this.store, term) ? valueOf(this.store, term) : undefined;
    if (typeof value === 'number') sum.addConstant(sign * value);
    else this.isExact = false;
  }
}

/** Of what a function of a list is given. */
function holdsSelection(store: Store, term: Term): boolean {
  store.spend(1);
  if (isStruct(term, '*', 2)) return term.args.some((side) => holdsSelection(store, deref(side)));
  return isSelection(term) || membersOf(store, term).some(isSelection);
}

const isSum = (term: Term): term is Struct & { readonly name: '+' | '-' } =>
  term instanceof Struct && term.args.length === 2 && (term.name === '+' || term.name === '-');
