import { didYouMean, quoted } from '../../diagnostics/index.js';
import { AGGREGATING } from '../constraints/aggregator.js';
import { CONSTRAINT } from '../constraints/constraint.js';
import { EFFECTS } from '../constraints/effects.js';
import { VAR } from '../constraints/variables.js';
import { failed, refusal, unsupported } from '../link/failed.js';
import { FUNCTION_CLASS, LAZY_FLAG, type Component } from '../tree/component.js';
import type { Failed } from '../tree/value.js';
import { ARITHMETIC } from './arithmetic.js';
import { ARRAY } from './array.js';
import { asserting, ASSERTING } from './assertions.js';
import { FORM_FUNCTIONS, functionNamedBy } from './forms.js';
import type { Builtin } from './invocation.js';
import { LOGIC } from './logic.js';
import { REFERENCES } from './references.js';
import { SCHEMAS } from './schemas.js';
import { SEQUENCES } from './sequences.js';
import { SET } from './set.js';
import { UNREPEATABLE } from './unrepeatable.js';

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...ARITHMETIC,
    ...LOGIC,
    ...SEQUENCES,
    ...REFERENCES,
    ...AGGREGATING,
    ...EFFECTS,
    ...UNREPEATABLE,
    ...SCHEMAS,
    ...ASSERTING,
    Array: ARRAY,
    Set: SET,
    Constraint: CONSTRAINT,
    LazyConstraint: CONSTRAINT,
    Var: VAR,
    Plus: ARITHMETIC.Sum,
    Nsum: ARITHMETIC.Sum,
    Nproduct: ARITHMETIC.Product,
  }),
);

/** The standard library's name for a function, where that is not its class in lower case. */
const LABELS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Concatenate: 'concat',
    Format: 'formatString',
    IfThenElse: 'ifThenElse',
    SystemComponent: 'System',
    CheckSchema: 'Schema',
    CheckSchemaElement: 'SchemaElement',
    CheckAssertions: 'Assertions',
  }),
);

const CAPITALISED = [
  'Array',
  'Set',
  'Constraint',
  'LazyConstraint',
  'Var',
  ...Object.keys({ ...AGGREGATING, ...EFFECTS }),
];

const labelOf = (name: string): string =>
  LABELS.get(name) ?? (/^[A-Z]+$/.test(name) || CAPITALISED.includes(name) ? name : name.toLowerCase());

export interface Callee {
  readonly builtin: Builtin;
  readonly label: string;
}

/** By sign or keyword. */
export const OPERATIONS: ReadonlyMap<string, Callee> = new Map(
  [...FORM_FUNCTIONS].flatMap(([label, name]) => {
    const builtin = BUILTINS.get(name);
    return builtin ? [[label, { builtin, label }] as const] : [];
  }),
);

/** Where these are lazy they act on what is observed, so a link that needs their value must not run them. */
const POLICIES = ['DynamicPolicyEvaluation', 'ApplyEffects'];

/** The function that a call names: by its sign or keyword, or after `APPLY` by its class. */
export function builtinFor(form: string, scope: Component, isLive: boolean): Callee | Failed {
  const known = OPERATIONS.get(form);
  if (known) return known;
  const flag = scope.find(LAZY_FLAG);
  if (flag && typeof flag.written !== 'boolean')
    return refusal(`${quoted(LAZY_FLAG)} must be written as a boolean`, flag.origin, 'write `true` or `false`');
  const naming = scope.find(FUNCTION_CLASS);
  const className = naming?.written;
  if (typeof className !== 'string') {
    if (scope.damaged) return failed(undefined);
    return refusal('this call names no function', scope.span, `give ${quoted(FUNCTION_CLASS)} as a string`);
  }
  const name = functionNamedBy(scope) ?? '';
  if (isLive && name === 'DynamicPolicyEvaluation')
    return unsupported('a link to a policy from outside it', scope.span, 'move what is shared out of the policy');
  if (!isLive && POLICIES.includes(name) && (flag?.written === true || !BUILTINS.has(name)))
    return unsupported('running a dynamic policy while a description is read', scope.span, 'use `PolicyEvaluation`');
  const builtin = BUILTINS.get(name);
  if (builtin) return { builtin: form === 'ASSERT' ? asserting(builtin) : builtin, label: labelOf(name) };
  const meant = didYouMean(name, BUILTINS.keys()) ?? '`sf` runs no Java; use operators or the standard functions';
  return unsupported(`the Java function ${quoted(className)}`, scope.span, meant, naming);
}
