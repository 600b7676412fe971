import { quoted } from '../../diagnostics/index.js';
import { failed, refusal, unsupported } from '../link/failed.js';
import { FUNCTION_CLASS, LAZY_FLAG, type Component } from '../tree/component.js';
import type { Failed } from '../tree/value.js';
import { ARITHMETIC } from './arithmetic.js';
import { COLLECTIONS } from './collections.js';
import { CLASS_PREFIX, FORM_FUNCTIONS } from './forms.js';
import type { Builtin } from './invocation.js';
import { LOGIC } from './logic.js';
import { REFERENCES } from './references.js';
import { SEQUENCES } from './sequences.js';

const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...ARITHMETIC,
    ...LOGIC,
    ...SEQUENCES,
    ...REFERENCES,
    ...COLLECTIONS,
    Plus: ARITHMETIC.Sum,
    Nsum: ARITHMETIC.Sum,
    Nproduct: ARITHMETIC.Product,
  }),
);

export interface Callee {
  readonly builtin: Builtin;
  readonly label: string;
}

const BY_FORM = new Map<string, Callee>();
for (const [label, name] of FORM_FUNCTIONS) {
  const builtin = BUILTINS.get(name);
  if (builtin) BY_FORM.set(label, { builtin, label });
}

/** The standard library declares these, so that a file which only mentions them in templates can be read. */
const UNSUPPORTED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'remove the check': ['Schema', 'Assertions'],
    'write the values themselves': ['Constraint', 'LazyConstraint', 'Var', 'Proposition', 'ResourceAllocator'],
    'list the values with links': ['Aggregator', 'PrettyPrint'],
    'change the model itself': ['ApplyEffects', 'PolicyEvaluation', 'DynamicPolicyEvaluation'],
    'pass the value with `-D`, and read it with `PROPERTY`': ['Random', 'Date', 'UserInput'],
  }).flatMap(([hint, names]) => names.map((name) => [name, hint] as const)),
);

/** The function that a call names: by its sign or keyword, or after `APPLY` by its class. */
export function builtinFor(form: string, scope: Component): Callee | Failed {
  const known = BY_FORM.get(form);
  if (known) return known;
  if (form === 'ASSERT') return unsupported('`ASSERT`', scope.span, 'remove the check');
  const flag = scope.find(LAZY_FLAG);
  if (flag && typeof flag.written !== 'boolean')
    return refusal(`${quoted(LAZY_FLAG)} must be written as a boolean`, flag.origin, 'write `true` or `false`');
  const className = scope.find(FUNCTION_CLASS)?.written;
  if (typeof className !== 'string') {
    if (scope.damaged) return failed(undefined);
    return refusal('this call names no function', scope.span, `give ${quoted(FUNCTION_CLASS)} as a string`);
  }
  const label = className.startsWith(CLASS_PREFIX) ? className.slice(CLASS_PREFIX.length) : '';
  const builtin = BUILTINS.get(label);
  if (builtin) return { builtin, label };
  const hint = UNSUPPORTED.get(label);
  if (hint !== undefined) return unsupported(quoted(label), scope.span, hint);
  return unsupported(`the Java function ${quoted(className)}`, scope.span, 'use operators or the standard functions');
}
