import { counted } from '../../diagnostics/index.js';
import { Halted, standardError, typeError, type Thrown } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import type { Store } from '../store.js';
import { integerOf, Real, struct, type Numeric } from '../term.js';

type Integer = number | bigint;
export type Unary = (value: Numeric) => Numeric;
export type Binary = (left: Numeric, right: Numeric, store: Store) => Numeric;

const MOST_BITS = LOGIC_LIMITS.digits * Math.log2(10);
let tooLarge: bigint | undefined;

const plain = (value: Numeric): Integer => (value instanceof Real ? value.value : value);

export function compareNumbers(left: Numeric, right: Numeric): number {
  const one = plain(left);
  const other = plain(right);
  return one < other ? -1 : one > other ? 1 : 0;
}

/** The steps that an operation on this number costs beyond the first. */
export function costOf(value: Numeric): number {
  if (typeof value !== 'bigint') return 0;
  return Number.isFinite(Number(value)) ? 4 : 400;
}

function evaluationError(kind: string, message: string, hint: string): Thrown {
  return standardError(struct('evaluation_error', kind), message, hint);
}

const zeroDivisor = (): Thrown => evaluationError('zero_divisor', 'this divides by zero', 'test the divisor first');
const undefinedResult = (): Thrown =>
  evaluationError('undefined', 'this calculation has no result among the real numbers', 'test its operands first');

function tooManyDigits(): Halted {
  const message = `this integer would pass the limit of ${counted(LOGIC_LIMITS.digits, 'digit')}`;
  return new Halted(message, 'look for a number that grows for ever, or calculate with floats');
}

function exact(value: bigint): Integer {
  if (Number.isFinite(Number(value))) return integerOf(value);
  if ((value < 0 ? -value : value) >= (tooLarge ??= 10n ** BigInt(LOGIC_LIMITS.digits))) throw tooManyDigits();
  return value;
}

/** Adding zero turns -0 into 0, here and below. */
function real(value: number): Real {
  if (Number.isFinite(value)) return new Real(value + 0);
  if (Number.isNaN(value)) throw undefinedResult();
  throw evaluationError('float_overflow', 'this number is too large for a float', 'calculate with smaller numbers');
}

const floatOf = (value: Numeric): number => (value instanceof Real ? value : real(Number(value))).value;

function whole(value: Numeric): Integer {
  if (value instanceof Real) throw typeError('integer', 'an integer', value, 'round it first, as with `round(X)`');
  return value;
}

/** `small` may give any result that is no safe integer, to leave the work to `large`. */
function onIntegers(small: (a: number, b: number) => number, large: (a: bigint, b: bigint) => bigint): Binary {
  return (left, right) => {
    const result = typeof left === 'number' && typeof right === 'number' ? small(left, right) : NaN;
    return Number.isSafeInteger(result) ? result + 0 : exact(large(BigInt(whole(left)), BigInt(whole(right))));
  };
}

function onNumbers(small: (a: number, b: number) => number, large: (a: bigint, b: bigint) => bigint): Binary {
  const integral = onIntegers(small, large);
  return (left, right, store) =>
    left instanceof Real || right instanceof Real
      ? real(small(floatOf(left), floatOf(right)))
      : integral(left, right, store);
}

function dividing(operation: Binary): Binary {
  return (left, right, store) => {
    if (plain(right) === 0) throw zeroDivisor();
    return operation(left, right, store);
  };
}

function bitwise(large: (a: bigint, b: bigint) => bigint): Binary {
  return onIntegers(() => NaN, large);
}

function shifted(value: bigint, places: bigint): bigint {
  if (value === 0n) return value;
  if (places > MOST_BITS) throw tooManyDigits();
  return places < -MOST_BITS - 1 ? BigInt(value < 0 ? -1 : 0) : value << places;
}

function rounding(round: (value: number) => number): Unary {
  return (value) => (value instanceof Real ? integerOf(BigInt(round(value.value))) : value);
}

function onFloat(operation: (value: number) => number): Unary {
  return (value) => real(operation(floatOf(value)));
}

const logarithm = (log: (value: number) => number): Unary => onFloat((value) => (value > 0 ? log(value) : NaN));

const add = onNumbers(
  (a, b) => a + b,
  (a, b) => a + b,
);
const subtract = onNumbers(
  (a, b) => a - b,
  (a, b) => a - b,
);
const multiply = onNumbers(
  (a, b) => a * b,
  (a, b) => a * b,
);
const remainder = onIntegers(
  (a, b) => a % b,
  (a, b) => a % b,
);
const quotient = onIntegers(
  (a, b) => (a - (a % b)) / b,
  (a, b) => a / b,
);

const modulo: Binary = (left, right, store) => {
  const rest = remainder(left, right, store);
  return compareNumbers(rest, 0) === -compareNumbers(right, 0) ? add(rest, right, store) : rest;
};

const divide: Binary = (left, right, store) =>
  left instanceof Real || right instanceof Real || remainder(left, right, store) !== 0
    ? real(floatOf(left) / floatOf(right))
    : quotient(left, right, store);

const power: Binary = (base, exponent, store) => {
  if (plain(base) === 0 && plain(exponent) < 0) throw zeroDivisor();
  if (base instanceof Real || exponent instanceof Real) return real(floatOf(base) ** floatOf(exponent));
  if (base === 0) return exponent === 0 ? 1 : 0;
  if (base === 1 || base === -1) return BigInt(exponent) % 2n === 0n ? 1 : base;
  if (exponent < 0) return real(floatOf(base) ** floatOf(exponent));
  const leastBits = Number(exponent) * (abs(base).toString(2).length - 1);
  if (leastBits > MOST_BITS) throw tooManyDigits();
  store.spend(4 + (leastBits >> 2));
  return exact(BigInt(base) ** BigInt(exponent));
};

const gcd: Binary = (left, right, store) => {
  let [one, other]: Numeric[] = [whole(left), whole(right)];
  for (; other !== 0; [one, other] = [other, remainder(one!, other!, store)]) store.spend(1 + costOf(other!) / 4);
  return abs(whole(one!));
};

const abs = (value: Integer): Integer => (value < 0 ? -value : value);
const nearest = rounding((value) => Math.sign(value) * Math.round(Math.abs(value)));
const arcTangent: Binary = (y, x) => real(Math.atan2(floatOf(y), floatOf(x)));

export const CONSTANTS = new Map(Object.entries({ pi: new Real(Math.PI), e: new Real(Math.E) }));

export const UNARY = new Map(
  Object.entries<Unary>({
    '-': (value) => (value instanceof Real ? real(-value.value) : value === 0 ? 0 : -value),
    '+': (value) => value,
    eval: (value) => value,
    '\\': (value) => exact(~BigInt(whole(value))),
    abs: (value) => (value instanceof Real ? real(Math.abs(value.value)) : abs(value)),
    sign: (value) => (value instanceof Real ? real(Math.sign(value.value)) : compareNumbers(value, 0)),
    succ: (value) => exact(BigInt(whole(value)) + 1n),
    sqr: (value) => (value instanceof Real ? real(value.value ** 2) : exact(BigInt(value) ** 2n)),
    float: onFloat((value) => value),
    floor: rounding(Math.floor),
    ceiling: rounding(Math.ceil),
    truncate: rounding(Math.trunc),
    fix: rounding(Math.trunc),
    round: nearest,
    integer: nearest,
    sqrt: onFloat(Math.sqrt),
    exp: onFloat(Math.exp),
    log: logarithm(Math.log),
    ln: logarithm(Math.log),
    log2: logarithm(Math.log2),
    sin: onFloat(Math.sin),
    cos: onFloat(Math.cos),
    tan: onFloat(Math.tan),
    atan: onFloat(Math.atan),
  }),
);

export const BINARY = new Map(
  Object.entries<Binary>({
    '+': add,
    '-': subtract,
    '*': multiply,
    '/': dividing(divide),
    '//': dividing(quotient),
    rem: dividing(remainder),
    mod: dividing(modulo),
    div: dividing((left, right, store) => quotient(subtract(left, modulo(left, right, store), store), right, store)),
    min: (left, right) => (compareNumbers(right, left) < 0 ? right : left),
    max: (left, right) => (compareNumbers(right, left) > 0 ? right : left),
    gcd,
    '**': power,
    '^': power,
    '<<': bitwise(shifted),
    '>>': bitwise((a, b) => shifted(a, -b)),
    '/\\': bitwise((a, b) => a & b),
    '\\/': bitwise((a, b) => a | b),
    xor: bitwise((a, b) => a ^ b),
    atan: arcTangent,
  }),
);
