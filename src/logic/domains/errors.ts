import { shown, standardError, typeError, type Thrown } from '../errors.js';
import { struct, type Term } from '../term.js';

export function overflowError(): Thrown {
  return standardError(
    struct('representation_error', 'max_integer'),
    'this constraint needs an integer beyond ±9,007,199,254,740,991, which no range can hold',
    'narrow the ranges, or count in larger units',
  );
}

export function noFiniteDomainError(range: string | undefined): Thrown {
  return standardError(
    'instantiation_error',
    `cannot try every value of a variable ${range ? `whose range is ${range}` : 'that has no range'}`,
    'give it a finite range, such as `[1..10]` or `[small, large]`',
  );
}

export function notNumberError(culprit: Term): Thrown {
  const hint =
    typeof culprit === 'string'
      ? `if ${shown(culprit)} is meant to be an attribute, check its spelling; to compare words, use \`eq\` or \`neq\``
      : 'to compare other values, use `eq` or `neq`';
  return typeError('evaluable', 'a number', culprit, hint);
}
