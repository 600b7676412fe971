import { typeError } from '../errors.js';
import type { Propagator } from '../propagator.js';
import type { Store } from '../store.js';
import { deref, isInteger, Real, Struct, Var, type Term } from '../term.js';
import { domainOf, ensureDomain } from './domain.js';
import { Enumeration } from './enumeration.js';
import type { Change } from './integer-set.js';
import { rangeFrom, rangesOf, rangesOfValues, type Interval, type Ranges } from './ranges.js';

/** Both ends are included. They are safe integers, or infinite. */
export function restrictToIntegers(store: Store, term: Term, intervals: readonly Interval[]): boolean {
  return restrictToRanges(store, term, rangesOf(intervals));
}

export function restrictToRanges(store: Store, term: Term, ranges: Ranges): boolean {
  const value = deref(term);
  if (value instanceof Var) return ensureDomain(store, value).keepIntegers(store, ranges);
  return isInteger(value) && (ranges[rangeFrom(ranges, Number(value))] ?? Infinity) <= value;
}

/** Many variables often have one long list of values. */
const prepared = new WeakMap<readonly Term[], Enumeration | Ranges>();

/** `values` are atomic, and the array must not change afterwards. */
export function restrictToValues(store: Store, term: Term, values: readonly Term[]): boolean {
  let allowed = prepared.get(values);
  if (!allowed) prepared.set(values, (allowed = prepare(values.map(deref))));
  if (!(allowed instanceof Enumeration)) return restrictToRanges(store, term, allowed);
  const value = deref(term);
  return value instanceof Var ? ensureDomain(store, value).keepValues(store, allowed) : allowed.positionOf(value) >= 0;
}

function prepare(values: readonly Term[]): Enumeration | Ranges {
  if (values.every((value) => typeof value === 'number')) return rangesOfValues(values);
  const odd = values.find((value) => value instanceof Var || value instanceof Struct);
  if (odd) throw typeError('atomic', 'a word or a number', odd, 'a range lists single values, such as `[a, b]`');
  return new Enumeration(values);
}

/** `value` is atomic. A variable without a domain is left as it is, so watch it and remove the value again. */
export function removeValue(store: Store, term: Term, value: Term): boolean {
  const subject = deref(term);
  if (!(subject instanceof Var)) return !isSameAtomic(subject, value);
  const domain = domainOf(subject);
  if (domain?.enumeration) return domain.remove(store, domain.enumeration.positionOf(value));
  return !domain || typeof value !== 'number' || domain.remove(store, value);
}

export function isSameAtomic(one: Term, other: Term): boolean {
  return one === other || (one instanceof Real && other instanceof Real && one.value === other.value);
}

/** Whether `term` is, or may yet be, the atomic `value`. */
export function allowsValue(term: Term, value: Term): boolean {
  const subject = deref(term);
  return subject instanceof Var ? (domainOf(subject)?.allows(value) ?? true) : isSameAtomic(subject, value);
}

/** In labelling order. A term that has a value has just that one. Undefined without a domain, or past `most`. */
export function valuesLeft(term: Term, most: number): Term[] | undefined {
  const subject = deref(term);
  if (!(subject instanceof Var)) return [subject];
  const domain = domainOf(subject);
  return domain && domain.size <= most && domain.size < Infinity ? domain.values() : undefined;
}

/** Whether it is an unbound variable that can be labelled as it stands. */
export function hasFiniteDomain(term: Term): boolean {
  return (domainOf(deref(term))?.size ?? Infinity) < Infinity;
}

/**
 * From now on `propagator` is scheduled at each such change to a variable, with or without a domain. It may also be
 * scheduled when the variable gets a domain or is joined to another. Any other term is ignored.
 */
export function watch(store: Store, term: Term, propagator: Propagator, change: Change): void {
  const subject = deref(term);
  if (subject instanceof Var) ensureDomain(store, subject).watch(store, propagator, change);
}
