import type { Decimal } from '../tree/value.js';

/** The number with the fewest digits that identifies it, so that the Float 0.1 is not 0.10000000149. */
export function shortestNumber({ kind, value }: Decimal): number {
  for (let digits = 1; kind === 'Float' && value !== 0 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** As Java prints it: always with a point, and as `1.0E7` when very large or small. */
export function decimalText(decimal: Decimal): string {
  const value = shortestNumber(decimal);
  const pointed = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return pointed(String(value));
  const [digits = '', exponent = ''] = value.toExponential().split('e');
  return `${pointed(digits)}E${Number(exponent)}`;
}
