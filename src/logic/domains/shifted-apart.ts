// `x ≠ y + c` is posted for each pair in many models, so it is known at sight, without reading it into a sum.
import type { Store } from '../store.js';
import { deref, Struct, type Term } from '../term.js';
import { postApart } from './binary.js';
import { integerSetOf } from './domain.js';

/** The `c` of `y + c` or `y - c`, and 0 for any other term. */
function shiftOf(term: Term): number {
  if (!(term instanceof Struct) || term.args.length !== 2) return 0;
  const shift = deref(term.args[1]!);
  return typeof shift !== 'number' ? 0 : term.name === '+' ? shift : term.name === '-' ? 0 - shift : 0;
}

/** Undefined if the sides have another form. */
export function postShiftedApart(store: Store, left: Term, right: Term): boolean | undefined {
  const leftShift = shiftOf(left);
  const rightShift = shiftOf(right);
  const x = integerSetOf(leftShift === 0 ? left : deref((left as Struct).args[0]!));
  const y = integerSetOf(rightShift === 0 ? right : deref((right as Struct).args[0]!));
  const offset = rightShift - leftShift;
  return x && y && x !== y && Number.isSafeInteger(offset) ? postApart(store, x, y, offset) : undefined;
}
