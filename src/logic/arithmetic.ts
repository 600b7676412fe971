import { typeError } from './errors.js';
import type { Store } from './store.js';
import { deref, isNumeric, type Numeric, type Term } from './term.js';

/** The value of an arithmetic expression. It throws if a part is unbound, or is no number. */
export function evaluate(store: Store, expression: Term): Numeric {
  const term = deref(expression);
  store.spend(1);
  if (isNumeric(term)) return term;
  throw typeError('evaluable', 'a number', term);
}
