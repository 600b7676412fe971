import { shortestNumber } from '../print/numbers.js';
import { isMeasured, wholeOf, type Numeric } from '../tree/value.js';
import { chain, type Builtin, type Invocation } from './invocation.js';

/** One operator, for each of Java's kinds of number. */
interface Arithmetic {
  readonly integer: (left: number, right: number) => number;
  readonly long: (left: bigint, right: bigint) => bigint;
  readonly decimal: (left: number, right: number) => number;
}

const magnitude = (value: Numeric): number => (typeof value === 'object' ? value.value : Number(value));
/** So that a reading of 0.8 is not below the Float 0.8. */
export const asWritten = (value: Numeric): number =>
  typeof value === 'object' ? shortestNumber(value) : Number(value);
const isDouble = (value: Numeric): boolean => typeof value === 'object' && value.kind === 'Double';

/** Both sides as the wider of Float and Double. */
function widened(left: Numeric, right: Numeric): { kind: 'Float' | 'Double'; left: number; right: number } {
  if (isMeasured(left) || isMeasured(right)) return { kind: 'Double', left: asWritten(left), right: asWritten(right) };
  if (isDouble(left) || isDouble(right)) return { kind: 'Double', left: magnitude(left), right: magnitude(right) };
  return { kind: 'Float', left: Math.fround(magnitude(left)), right: Math.fround(magnitude(right)) };
}

function calculate(call: Invocation, operator: Arithmetic, left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number') return operator.integer(left, right) | 0;
  if (typeof left !== 'object' && typeof right !== 'object')
    return BigInt.asIntN(64, operator.long(BigInt(left), BigInt(right)));
  const wide = widened(left, right);
  const exact = operator.decimal(wide.left, wide.right);
  const value = wide.kind === 'Float' ? Math.fround(exact) : exact;
  if (!Number.isFinite(value)) call.refuse(`gives a number too large for a ${wide.kind}`, 'use smaller numbers');
  return { kind: wide.kind, value, ...((isMeasured(left) || isMeasured(right)) && { measured: true }) };
}

function folding(operator: Arithmetic): Builtin {
  return chain((call, first) =>
    call.all.slice(1).reduce((total, next) => calculate(call, operator, total, call.number(next)), call.number(first)),
  );
}

function dividing(operator: Arithmetic, wholeOnly: boolean): Builtin {
  return {
    apply: (call) => {
      const [left, right] = [call.named('left'), call.named('right')];
      const isWhole = (value: Numeric): boolean => typeof value !== 'object' || wholeOf(value) !== undefined;
      const fraction = wholeOnly && [left, right].find((side) => !isWhole(call.number(side)));
      if (fraction) call.mismatch(fraction, 'an Integer or a Long');
      if (magnitude(call.number(right)) === 0) call.refuse('divides by zero', 'give a divisor other than 0', right);
      return calculate(call, operator, call.number(left), call.number(right));
    },
  };
}

function comparing(holds: (left: number | bigint, right: number | bigint) => boolean): Builtin {
  return {
    apply: (call) => {
      const [left, right] = [call.number(call.named('left')), call.number(call.named('right'))];
      if (typeof left !== 'object' && typeof right !== 'object') return holds(left, right);
      const wide = widened(left, right);
      return holds(wide.left, wide.right);
    },
  };
}

const MINUS: Arithmetic = { integer: (a, b) => a - b, long: (a, b) => a - b, decimal: (a, b) => a - b };

export const ARITHMETIC = {
  Sum: folding({ integer: (a, b) => a + b, long: (a, b) => a + b, decimal: (a, b) => a + b }),
  Product: folding({ integer: Math.imul, long: (a, b) => a * b, decimal: (a, b) => a * b }),
  Minus: {
    apply: (call) => calculate(call, MINUS, call.number(call.named('left')), call.number(call.named('right'))),
  },
  Divide: dividing({ integer: (a, b) => a / b, long: (a, b) => a / b, decimal: (a, b) => a / b }, false),
  Mod: dividing({ integer: (a, b) => a % b, long: (a, b) => a % b, decimal: (a, b) => a % b }, true),
  LT: comparing((a, b) => a < b),
  LE: comparing((a, b) => a <= b),
  GT: comparing((a, b) => a > b),
  GE: comparing((a, b) => a >= b),
} satisfies Record<string, Builtin>;
