// Linear reasoning on unbounded ranges, and on sums past 2^53.
import type { Store } from '../store.js';
import type { IntegerSet } from './integer-set.js';

const STEPS_PER_TERM = 4;

export interface LinearSum {
  readonly sets: readonly IntegerSet[];
  readonly factors: readonly number[];
  readonly constant: number;
}

/** The least of each term of `sign * sum`, or undefined where there is none, and the total of the rest. */
function leastTerms(store: Store, sum: LinearSum, sign: number): { terms: (bigint | undefined)[]; total: bigint } {
  store.spend(STEPS_PER_TERM * sum.sets.length);
  let total = BigInt(sign * sum.constant);
  const terms = sum.sets.map(({ min, max }, index) => {
    const factor = sign * sum.factors[index]!;
    const end = factor > 0 ? min : max;
    if (!Number.isFinite(end)) return undefined;
    const term = BigInt(factor) * BigInt(end);
    total += term;
    return term;
  });
  return { terms, total };
}

/** Of `sign * sum`. It is rounded only when far from zero. */
export function exactLeast(store: Store, sum: LinearSum, sign: number): number {
  const { terms, total } = leastTerms(store, sum, sign);
  return terms.includes(undefined) ? -Infinity : Number(total);
}

/** `sign * sum ≤ most`. */
export function narrowExactly(store: Store, sum: LinearSum, sign: number, most: number): boolean {
  const { terms, total } = leastTerms(store, sum, sign);
  const endless = terms.indexOf(undefined);
  if (endless !== terms.lastIndexOf(undefined)) return true;
  if (endless < 0 && total > most) return false;
  return sum.sets.every((set, index) => {
    if (endless >= 0 && index !== endless) return true;
    const factor = sign * sum.factors[index]!;
    const room = BigInt(most) - total + (terms[index] ?? 0n);
    const weight = BigInt(Math.abs(factor));
    const limit = Number(room / weight - (room % weight < 0 ? 1n : 0n));
    return factor > 0 ? set.narrow(store, -Infinity, limit) : set.narrow(store, -limit, Infinity);
  });
}

/** The value of the set at `open` that makes the sum zero, when all the others have one value. */
export function exactRoot({ sets, factors, constant }: LinearSum, open: number): number | undefined {
  const rest = sets.reduce(
    (total, { min }, index) => (index === open ? total : total + BigInt(factors[index]!) * BigInt(min)),
    BigInt(constant),
  );
  const factor = BigInt(factors[open]!);
  return rest % factor === 0n ? Number(-rest / factor) : undefined;
}
