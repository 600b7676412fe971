import { MAY_BE_MISSPELT } from '../builtins/arguments.js';
import { standardError, typeError, type Thrown } from '../errors.js';
import { struct, type Term } from '../term.js';

const OTHER_VALUES = 'only `eq` and `neq` compare other values';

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
  const hint = typeof culprit === 'string' ? MAY_BE_MISSPELT : OTHER_VALUES;
  return typeError('evaluable', 'a number', culprit, hint);
}

export function notNumericRangeError(range: string): Thrown {
  const formal = struct('type_error', 'evaluable', range);
  return standardError(formal, `expected a number, but found a variable whose range is ${range}`, OTHER_VALUES);
}

export function notConditionError(culprit: Term): Thrown {
  const hint = typeof culprit === 'string' ? MAY_BE_MISSPELT : 'compare with `eq`, `neq`, `lt`, `lte`, `gt` or `gte`';
  return typeError('constraint', 'a comparison or a boolean', culprit, hint);
}
