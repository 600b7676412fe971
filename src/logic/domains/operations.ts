// Bounds reasoning for the functions that are not linear. A bound that was rounded lies past the safe integers, where
// `narrow` does not trust it.
import type { Store } from '../store.js';
import type { IntegerSet } from './integer-set.js';
import { SAFE } from './ranges.js';

/** Narrows `z = f(x, y)`, where `f` has a value. Once `x` and `y` have one value each, so must `z`. */
export type Narrowing = (store: Store, x: IntegerSet, y: IntegerSet, z: IntegerSet) => boolean;

export const magnitudeOf = ({ min, max }: IntegerSet): number => Math.max(-min, max);
export const leastMagnitudeOf = ({ min, max }: IntegerSet): number => Math.max(min, -max, 0);
const hasOneSign = ({ min, max }: IntegerSet): boolean => min > 0 || max < 0;

/** The least and the most of `f` at the four corners. Zero stands in for `0 * ∞` and `∞ / ∞`. */
function corners(x: IntegerSet, y: IntegerSet, f: (x: number, y: number) => number): [number, number] {
  const values = [f(x.min, y.min) || 0, f(x.min, y.max) || 0, f(x.max, y.min) || 0, f(x.max, y.max) || 0];
  return [Math.min(...values), Math.max(...values)];
}

const multiply = (x: number, y: number): number => x * y;
const divide = (x: number, y: number): number => x / y;

export const times: Narrowing = (store, x, y, z) =>
  z.narrow(store, ...corners(x, y, multiply)) && factorOf(store, x, y, z) && factorOf(store, y, x, z);

const factorOf: Narrowing = (store, x, y, z) => {
  if (hasOneSign(y)) {
    const [low, high] = corners(z, y, divide);
    return x.narrow(store, Math.ceil(low), Math.floor(high)) && (z.has(0) || x.remove(store, 0));
  }
  if (z.has(0) && y.has(0)) return true;
  return x.narrow(store, -magnitudeOf(z), magnitudeOf(z)) && (z.has(0) || x.remove(store, 0));
};

export function keepMagnitudes(store: Store, x: IntegerSet, least: number, most: number): boolean {
  if (!x.narrow(store, -most, most)) return false;
  return least === 0 || x.keep(store, [-Infinity, -least, least, Infinity]);
}

export const absolute: Narrowing = (store, x, _, z) =>
  z.narrow(store, leastMagnitudeOf(x), magnitudeOf(x)) && keepMagnitudes(store, x, z.min, z.max);

export const maximum: Narrowing = (store, x, y, z) =>
  z.narrow(store, Math.max(x.min, y.min), Math.max(x.max, y.max)) &&
  x.narrow(store, y.max < z.min ? z.min : -Infinity, z.max) &&
  y.narrow(store, x.max < z.min ? z.min : -Infinity, z.max);

export const minimum: Narrowing = (store, x, y, z) =>
  z.narrow(store, Math.min(x.min, y.min), Math.min(x.max, y.max)) &&
  x.narrow(store, z.min, y.min > z.max ? z.max : Infinity) &&
  y.narrow(store, z.min, x.min > z.max ? z.max : Infinity);

/** `floors` is for `div`, and otherwise it rounds towards zero, as `//` does. */
export function quotient(floors: boolean): Narrowing {
  const round = floors ? Math.floor : Math.trunc;
  // A small negative number over an endless divisor is still below zero.
  const rounded = (x: number, y: number): number =>
    round(Number.isFinite(y) ? x / y : (Math.sign(x) * Math.sign(y)) / 2);
  return (store, x, y, z) => {
    if (!hasOneSign(y)) return z.narrow(store, -magnitudeOf(x), magnitudeOf(x));
    if (!z.narrow(store, ...corners(x, y, rounded))) return false;
    const [low, high] = corners(y, z, multiply);
    const rest = magnitudeOf(y) - 1;
    const below = (floors ? y.min > 0 : low > 0) ? 0 : rest;
    const above = (floors ? y.max < 0 : high < 0) ? 0 : rest;
    const least = below > 0 && low > SAFE ? -Infinity : low - below;
    if (!x.narrow(store, least, above > 0 && high < -SAFE ? Infinity : high + above)) return false;
    if (x.min < 0 || y.min < 0 || z.min < 0) return true;
    return y.narrow(store, Math.floor(x.min / (z.max + 1)) + 1, z.min > 0 ? Math.floor(x.max / z.min) : Infinity);
  };
}

/** `floors` is for `mod`, whose result has the sign of `y`. That of `rem` has the sign of `x`. */
export function remainder(floors: boolean): Narrowing {
  return (store, x, y, z) => {
    if (x.size === 1 && y.size === 1) {
      const rest = x.min % y.min;
      return z.fix(store, floors && rest * y.min < 0 ? rest + y.min : rest);
    }
    const most = magnitudeOf(y) - 1;
    const low = floors ? Math.min(y.min + 1, 0) : Math.max(-most, Math.min(x.min, 0));
    const high = floors ? Math.max(y.max - 1, 0) : Math.min(most, Math.max(x.max, 0));
    if (!z.narrow(store, low, high)) return false;
    if (x.min < 0 || y.min <= 0) return true;
    if (!z.narrow(store, 0, x.max) || !x.narrow(store, z.min, Infinity) || !y.narrow(store, z.min + 1, Infinity))
      return false;
    return y.size > 1 || keepResidues(store, x, y.min, z);
  };
}

/** Moves the ends of `x`, which is not negative, to the nearest values whose residue is within the bounds of `z`. */
function keepResidues(store: Store, x: IntegerSet, period: number, z: IntegerSet): boolean {
  const first = x.min % period;
  const low = x.min + (first > z.max ? period - first + z.min : Math.max(z.min - first, 0));
  if (x.max === Infinity) return x.narrow(store, low, Infinity);
  const last = x.max % period;
  const high = x.max - (last < z.min ? last + (period - z.max) : Math.max(last - z.max, 0));
  if (!x.narrow(store, low, high)) return false;
  const isOnePeriod = Math.floor(x.min / period) === Math.floor(x.max / period);
  return !isOnePeriod || z.narrow(store, x.min % period, x.max % period);
}
