import { keepMagnitudes, leastMagnitudeOf, magnitudeOf, type Narrowing } from './operations.js';
import { SAFE } from './ranges.js';

/** Exact within the safe integers, which `**` need not be. Past them it is only sure to lie past them too. */
function raised(base: number, exponent: number): number {
  const sign = base < 0 && exponent % 2 !== 0 ? -1 : 1;
  const magnitude = Math.abs(base);
  if (exponent === 0 || magnitude <= 1) return exponent === 0 ? 1 : sign * magnitude;
  let result = 1;
  for (let count = 0; count < exponent && result <= SAFE; count++) result *= magnitude;
  return sign * result;
}

/** The greatest integer whose power is at most `value`, which is negative only for an odd `exponent`. */
function rootOf(value: number, exponent: number): number {
  if (!Number.isFinite(value) || exponent === 1) return value;
  let root = Math.sign(value) * Math.round(Math.abs(value) ** (1 / exponent)) + 1;
  while (raised(root, exponent) > value) root--;
  return root;
}

/** The greatest exponent that keeps a `base` of 2 or more at most `value`. -1 if there is none. */
function logarithmOf(value: number, base: number): number {
  if (value === Infinity) return value;
  let exponent = -1;
  for (let reached = 1; reached <= value; reached *= base) exponent++;
  return exponent;
}

/** The exponent is never negative. */
export const power: Narrowing = (store, x, y, z) => {
  if (!y.narrow(store, 0, Infinity)) return false;
  if (x.size === 1 && y.size === 1) return z.fix(store, raised(x.min, y.min));
  if (y.size === 1 && y.min > 0) {
    const exponent = y.min;
    if (exponent % 2 === 1)
      return (
        z.narrow(store, raised(x.min, exponent), raised(x.max, exponent)) &&
        x.narrow(store, -rootOf(-z.min, exponent), rootOf(z.max, exponent))
      );
    return (
      z.narrow(store, raised(leastMagnitudeOf(x), exponent), raised(magnitudeOf(x), exponent)) &&
      keepMagnitudes(store, x, z.min > 0 ? rootOf(z.min - 1, exponent) + 1 : 0, rootOf(z.max, exponent))
    );
  }
  const most = Math.max(raised(magnitudeOf(x), y.max), 1);
  const least = x.min > 0 ? raised(x.min, y.min) : x.min === 0 ? 0 : -most;
  if (!z.narrow(store, least, most)) return false;
  if (x.min < 2) return true;
  return y.narrow(store, logarithmOf(z.min - 1, x.max) + 1, logarithmOf(z.max, x.min));
};
