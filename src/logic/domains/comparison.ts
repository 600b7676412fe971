import { compareNumbers } from '../builtins/numbers.js';
import type { Store } from '../store.js';
import { deref, isNumeric, isStruct, Real, struct, Var, type Term } from '../term.js';
import { isGround, variablesOf } from '../walk.js';
import { withStandIns } from './condition.js';
import { domainOf, ensureDomain, TRUE, type Domain } from './domain.js';
import { postEquality } from './equality.js';
import { notNumericRangeError } from './errors.js';
import { postSum } from './flatten.js';
import type { IntegerSet } from './integer-set.js';
import { postShiftedApart } from './shifted-apart.js';
import { postAmong } from './membership.js';
import { ALL_INTEGERS, SAFE } from './ranges.js';
import { Reading, valueOf } from './reading.js';
import { restrictToRanges } from './restrict.js';
import type { Comparison } from './spellings.js';
import { retryOn } from './waiting.js';

/** Where only one variable is left and no propagator suits, up to this many values are tried one by one. */
const MOST_TRIED = 10_000;

interface Compared {
  readonly is: 'eq' | 'neq' | 'lt' | 'lte';
  readonly left: Term;
  readonly right: Term;
  readonly integral: boolean;
  readonly truth: IntegerSet;
}

/** `truth` is 1 if the values of two expressions compare so. With `integral`, their variables are integers. */
export function postComparison(
  store: Store,
  is: Comparison,
  left: Term,
  right: Term,
  integral: boolean,
  truth: IntegerSet,
): boolean {
  if (is === 'gt' || is === 'gte')
    return postComparison(store, is === 'gt' ? 'lt' : 'lte', right, left, integral, truth);
  if (is === 'eq' && integral && truth.min === 1 && deref(left) instanceof Var && deref(right) instanceof Var)
    return [left, right].every((side) => makeInteger(store, side)) && store.unify(left, right);
  const shortcut = is === 'neq' && truth.min === 1 ? postShiftedApart(store, deref(left), deref(right)) : undefined;
  return shortcut ?? attempt(store, { is, left, right, integral, truth }, []) ?? true;
}

/** Undefined if it still waits for the variables that it `watches`. */
function attempt(store: Store, compared: Compared, watches: readonly Term[]): boolean | undefined {
  const { is, left, right, integral, truth } = compared;
  const reading = new Reading(store, left, right, integral);
  const { loose } = reading;
  if (reading.needsStandIns)
    return withStandIns(store, [left, right], integral, ([one, other]) =>
      postComparison(store, is, one!, other!, integral, truth),
    );
  for (const variable of loose) checkNumeric(domainOf(variable));
  const isEquation = is === 'eq' && truth.min === 1;
  if (loose.length > 0 && (integral || (isEquation && mustBeInteger(reading))))
    return loose.every((each) => restrictToRanges(store, each, ALL_INTEGERS)) && attempt(store, compared, []);
  if (loose.length === 0 && reading.isExact) {
    const { sum } = reading;
    if (is === 'lt') sum.addConstant(1, 1);
    if (sum.isSafe) return postSum(store, sum, is === 'lt' ? 'lte' : is, truth);
  }
  const variables = variablesOf(store, struct('-', left, right));
  if (variables.length === 0) return truth.fix(store, Number(holdsOfValues(store, compared)));
  const answer =
    simplified(store, compared, reading) ??
    (variables.length === 1 ? tried(store, compared, variables[0]!) : undefined);
  if (answer !== undefined) return answer;
  if (reading.isExact && truth.size === 1)
    for (const domain of loose.map((variable) => ensureDomain(store, variable)))
      if (!domain.isCompared) store.trail.set(domain, 'isCompared', true);
  // Nothing more can be done until all but one of these have changed. Labelling reaches the last ones last.
  const blockers = [...new Set(reading.isExact && loose.length > 0 ? loose : variables)].slice(-2);
  if (blockers.every((blocker) => watches.includes(blocker))) return undefined;
  return retryOn(store, blockers, 'domain', () => attempt(store, compared, blockers), truth);
}

function makeInteger(store: Store, term: Term): boolean {
  checkNumeric(domainOf(deref(term)));
  return restrictToRanges(store, term, ALL_INTEGERS);
}

function checkNumeric(domain: Domain | undefined): void {
  if (domain?.enumeration && !domain.values().some(isNumeric)) throw notNumericRangeError(domain.describe()!);
}

/** Of an equation: its one variable without a range is a sum of integers, as `y` is in `y eq x + 1`. */
function mustBeInteger({ isExact, loose, sum }: Reading): boolean {
  const factor = isExact && loose.length === 1 && !domainOf(loose[0]!) && sum.parts.get(loose[0]!);
  if (!factor) return false;
  return sum.constant % factor === 0 && [...sum.parts.values()].every((other) => other % factor === 0);
}

function holdsOfValues(store: Store, { is, left, right, integral }: Compared): boolean {
  const { isExact, sum } = new Reading(store, left, right, integral);
  let order = sum.constant;
  if (!isExact || !sum.isConstant) {
    const [one, other] = [valueOf(store, left), valueOf(store, right)];
    if (one === undefined || other === undefined) return false;
    order = compareNumbers(one, other);
  }
  return is === 'lt' ? order < 0 : is === 'lte' ? order <= 0 : (order === 0) === (is === 'eq');
}

/** Posts a plainer comparison that means the same, if there is one. */
function simplified(store: Store, compared: Compared, { loose }: Reading): boolean | undefined {
  const { is, integral, truth } = compared;
  const isEquation = is === 'eq' && truth.min === 1;
  for (const isLeft of [true, false]) {
    const [side, other] = (isLeft ? [compared.left, compared.right] : [compared.right, compared.left]).map(deref) as [
      Term,
      Term,
    ];
    if (isGround(store, other)) {
      const value = valueOf(store, other);
      if (value === undefined) return truth.fix(store, 0);
      if (isEquation && side instanceof Var) return postEquality(store, side, value, false, TRUE);
      const bound = value instanceof Real ? integerBound(value, is, isLeft) : undefined;
      if (bound !== undefined && isIntegral(store, side, integral))
        return postComparison(store, is, isLeft ? side : bound, isLeft ? bound : side, integral, truth);
    }
    if (isEquation && loose.length === 0 && isStruct(side, '/', 2)) {
      const [dividend, divisor] = side.args as [Term, Term];
      const product = struct('*', divisor, other);
      if (new Reading(store, dividend, product, integral).isExact)
        return (
          postComparison(store, 'neq', divisor, 0, integral, TRUE) &&
          postComparison(store, 'eq', dividend, product, integral, TRUE)
        );
    }
  }
  return undefined;
}

function isIntegral(store: Store, side: Term, integral: boolean): boolean {
  const { isExact, loose, sum } = new Reading(store, side, 0, integral);
  return isExact && loose.length === 0 && sum.divisor === 1;
}

/** What an integer on the left, or on the right, may be compared with in place of a float. */
function integerBound({ value }: Real, is: Compared['is'], isLeft: boolean): Term | undefined {
  if (Math.abs(value) >= SAFE / 2) return undefined;
  if (Number.isInteger(value)) return value;
  if (is === 'eq' || is === 'neq') return struct('/', 2 * Math.floor(value) + 1, 2);
  return ((is === 'lt') === isLeft ? Math.ceil(value) : Math.floor(value)) + 0;
}

function tried(store: Store, compared: Compared, variable: Var): boolean | undefined {
  const domain = domainOf(variable);
  if (!domain || domain.size > MOST_TRIED) return undefined;
  const fitting = domain.values().filter((value) => {
    store.spend(1);
    // No one else sees this binding, so it needs no trail and wakes nothing.
    variable.value = value;
    try {
      return holdsOfValues(store, compared);
    } finally {
      variable.value = undefined;
    }
  });
  return postAmong(store, variable, fitting, compared.truth);
}
