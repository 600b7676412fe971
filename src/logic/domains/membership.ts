import { evaluate } from '../arithmetic.js';
import { itemsOf, MAY_BE_MISSPELT } from '../builtins/arguments.js';
import { instantiationError, typeError } from '../errors.js';
import type { Store } from '../store.js';
import { deref, isInteger, isList, isStruct, operandsOf, Real, Struct, Var, type Term } from '../term.js';
import { postMembership } from './binary.js';
import { domainOf, integerSetOf } from './domain.js';
import { Enumeration } from './enumeration.js';
import { overflowError } from './errors.js';
import type { IntegerSet } from './integer-set.js';
import { complement, rangesOf, type Interval, type Ranges } from './ranges.js';
import { isArithmetic } from './reading.js';
import { restrictToRanges, restrictToValues } from './restrict.js';
import { retryOn } from './waiting.js';

const A_RANGE = 'write a range such as `1..9`, `[1..3, 7]` or `[a, b]`';
const ENDLESS = new Set<Term>(['inf', 'sup', 'infinity']);

/** `truth` is 1 if `term` is one of the atomic `values`. */
export function postAmong(store: Store, term: Term, values: readonly Term[], truth: IntegerSet): boolean {
  const attempt = (): boolean | undefined => {
    if (truth.min === 1) return restrictToValues(store, term, values);
    const subject = deref(term);
    if (!(subject instanceof Var)) return truth.fix(store, Number(new Enumeration(values).positionOf(subject) >= 0));
    const domain = domainOf(subject);
    if (!domain) return undefined;
    const inside = domain.membersAmong(store, values);
    if (!domain.enumeration) return postMembership(store, domain, inside, truth);
    if (truth.max === 0) return domain.keep(store, complement(inside));
    if (!domain.meets(store, inside)) return truth.fix(store, 0);
    return domain.meets(store, complement(inside)) ? undefined : truth.fix(store, 1);
  };
  return attempt() ?? retryOn(store, [term], 'domain', attempt, truth);
}

function postWithin(store: Store, term: Term, ranges: Ranges, truth: IntegerSet): boolean {
  const attempt = (): boolean | undefined => {
    if (truth.min === 1) return restrictToRanges(store, term, ranges);
    const subject = deref(term);
    if (!(subject instanceof Var)) return truth.fix(store, Number(restrictToRanges(store, subject, ranges)));
    const set = integerSetOf(subject);
    if (set) return postMembership(store, set, ranges, truth);
    const inside = domainOf(subject)
      ?.values()
      .filter((value) => restrictToRanges(store, value, ranges));
    return inside && postAmong(store, subject, inside, truth);
  };
  return attempt() ?? retryOn(store, [term], 'domain', attempt, truth);
}

/** Reads a range, and gives what posts that a term is in it. */
export function readRange(store: Store, range: Term): (term: Term, truth: IntegerSet) => boolean {
  const whole = deref(range);
  const items = isList(whole)
    ? itemsOf(store, whole)
    : operandsOf('\\/', whole, undefined, store).map(({ term }) => term);
  if (items.some((item) => item instanceof Var)) throw instantiationError(A_RANGE);
  if (isList(whole) && !items.some((item) => item instanceof Struct))
    return (term, truth) => postAmong(store, term, items, truth);
  const ranges = rangesOf(items.map((item) => intervalOf(store, item)));
  return (term, truth) => postWithin(store, term, ranges, truth);
}

function intervalOf(store: Store, item: Term): Interval {
  if (isStruct(item, '..', 2)) return [endOf(store, item.args[0]!, -Infinity), endOf(store, item.args[1]!, Infinity)];
  if (!isInteger(item) && !isArithmetic(item))
    throw typeError(
      'integer',
      'an integer or a range of integers',
      item,
      typeof item === 'string' ? `${A_RANGE}; ${MAY_BE_MISSPELT}` : A_RANGE,
    );
  const value = endOf(store, item, NaN);
  return [value, value];
}

/** `inf` is below everything for some programs and above for others, so its side decides. */
function endOf(store: Store, written: Term, endless: number): number {
  const end = deref(written);
  const unsigned = isStruct(end, '-', 1) || isStruct(end, '+', 1) ? deref(end.args[0]!) : end;
  if (ENDLESS.has(unsigned) && !Number.isNaN(endless)) return endless;
  const value = evaluate(store, end);
  if (value instanceof Real)
    throw typeError('integer', 'an integer', value, 'list floats one by one, as in `[0.5, 1.5]`');
  if (typeof value === 'bigint') throw overflowError();
  return value;
}
