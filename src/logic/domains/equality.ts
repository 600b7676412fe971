import { compareNumbers } from '../builtins/numbers.js';
import type { Store } from '../store.js';
import { deref, integerOf, isInteger, isNumeric, Real, Struct, Var, type Term } from '../term.js';
import { postApart } from './binary.js';
import { postComparison } from './comparison.js';
import { postCondition, postNegation } from './condition.js';
import { anonymous, domainOf, TRUE, type Domain } from './domain.js';
import { postAtLeast } from './flatten.js';
import type { IntegerSet } from './integer-set.js';
import { postAmong } from './membership.js';
import { isArithmetic } from './reading.js';
import { isSameAtomic } from './restrict.js';
import { isCondition } from './spellings.js';
import { retryOn } from './waiting.js';

/**
 * `truth` is 1 if two terms are equal. If `literal`, they must be the same term. Otherwise an expression or a condition
 * stands for its value, and 1 equals 1.0.
 */
export function postEquality(store: Store, left: Term, right: Term, literal: boolean, truth: IntegerSet): boolean {
  const attempt = (): boolean | undefined => settle(store, deref(left), deref(right), literal, truth);
  return attempt() ?? retryOn(store, [left, right], 'domain', attempt, truth);
}

/** The opposite, except that neither holds of an expression that has no value. */
export function postInequality(store: Store, left: Term, right: Term, literal: boolean, truth: IntegerSet): boolean {
  if (!literal && (isArithmetic(deref(left)) || isArithmetic(deref(right))))
    return postComparison(store, 'neq', left, right, false, truth);
  return postNegation(store, truth, (opposite) => postEquality(store, left, right, literal, opposite));
}

function settle(store: Store, left: Term, right: Term, literal: boolean, truth: IntegerSet): boolean | undefined {
  if (!literal) {
    if (isArithmetic(left) || isArithmetic(right)) return postComparison(store, 'eq', left, right, false, truth);
    if (isCondition(left)) return equalsCondition(store, right, left, truth);
    if (isCondition(right)) return equalsCondition(store, left, right, truth);
  }
  if (left === right) return truth.fix(store, 1);
  if (left instanceof Var && right instanceof Var) return settleVariables(store, left, right, literal, truth);
  if (right instanceof Var) return settle(store, right, left, literal, truth);
  if (left instanceof Var) {
    if (!domainOf(left)) return truth.min === 1 ? store.unify(left, right) : undefined;
    return right instanceof Struct
      ? truth.fix(store, 0)
      : postAmong(store, left, literal ? [right] : formsOf(right), truth);
  }
  if (left instanceof Struct && right instanceof Struct) return settleStructs(store, left, right, literal, truth);
  return truth.fix(store, Number(areEqual(left, right, literal)));
}

function areEqual(left: Term, right: Term, literal: boolean): boolean {
  return !literal && isNumeric(left) && isNumeric(right)
    ? compareNumbers(left, right) === 0
    : isSameAtomic(left, right);
}

/** A whole number is both an integer and a float. */
function formsOf(value: Term): Term[] {
  if (value instanceof Real && Number.isInteger(value.value)) return [value, integerOf(BigInt(value.value))];
  return isInteger(value) && compareNumbers(value, Number(value)) === 0 ? [value, new Real(Number(value))] : [value];
}

/** A boolean is compared as a truth value, and all else with 0 or 1. */
function equalsCondition(store: Store, term: Term, condition: Term, truth: IntegerSet): boolean {
  const values = domainOf(term)?.enumeration ? domainOf(term)!.values() : [term];
  if (!values.every((value) => typeof value === 'boolean'))
    return postComparison(store, 'eq', term, condition, false, truth);
  return postCondition(store, new Struct('#<=>', [term, condition]), false, truth);
}

function settleVariables(
  store: Store,
  left: Var,
  right: Var,
  literal: boolean,
  truth: IntegerSet,
): boolean | undefined {
  const [one, other] = [domainOf(left), domainOf(right)];
  if (!one || !other) return truth.min === 1 ? store.unify(left, right) : undefined;
  if (!literal && (one.enumeration?.hasFloats || other.enumeration?.hasFloats)) return undefined;
  if (truth.min === 1) return store.unify(left, right);
  if (truth.max === 0 && !literal && !one.enumeration && !other.enumeration) return postApart(store, one, other, 0);
  return truth.max === 0 || overlap(store, one, other) ? undefined : truth.fix(store, 0);
}

export function overlap(store: Store, one: Domain, other: Domain): boolean {
  if (one.enumeration === other.enumeration) return one.meets(store, other.ranges());
  if (!one.enumeration) return overlap(store, other, one);
  return other.meets(store, other.membersAmong(store, one.values()));
}

/** It walks both terms, and posts an equality for each pair of parts that only a variable or a value can settle. */
function settleStructs(store: Store, left: Struct, right: Struct, literal: boolean, truth: IntegerSet): boolean {
  const open: [Term, Term][] = [];
  const waiting: Term[] = [right, left];
  while (waiting.length > 0) {
    store.spend(1);
    const [one, other] = [deref(waiting.pop()!), deref(waiting.pop()!)];
    if (one === other) continue;
    if ([one, other].some((part) => part instanceof Var || (!literal && (isArithmetic(part) || isCondition(part)))))
      open.push([one, other]);
    else if (one instanceof Struct && other instanceof Struct) {
      if (one.name !== other.name || one.args.length !== other.args.length) return truth.fix(store, 0);
      for (let index = one.args.length - 1; index >= 0; index--) waiting.push(other.args[index]!, one.args[index]!);
    } else if (!areEqual(one, other, literal)) return truth.fix(store, 0);
  }
  if (truth.min === 1) return open.every(([one, other]) => postEquality(store, one, other, literal, TRUE));
  const truths = open.map(() => anonymous(0, 1));
  return (
    open.every(([one, other], index) => postEquality(store, one, other, literal, truths[index]!)) &&
    postAtLeast(store, truths.length, truths, truth)
  );
}
