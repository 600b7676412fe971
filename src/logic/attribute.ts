import type { Store } from './store.js';
import type { Term, Var } from './term.js';

/**
 * What a domain, or a waiting goal, puts on a variable. Its state changes only through the trail. A handler runs in
 * the middle of a unification, so it checks and schedules, and leaves longer work to a propagator.
 */
export interface VarAttribute {
  /** The variable is now bound to `value`, which is no variable. False refuses that. */
  boundTo(store: Store, value: Term): boolean;
  /** The variable is now bound to `survivor`, an unbound one that has attributes too and must take this one over. */
  joined(store: Store, survivor: Var): boolean;
  /** The values that it allows, for messages: `[1..3, 10]`. Undefined if it has none to list. */
  describe(): string | undefined;
}

export function attributeOf<Kind extends VarAttribute>(
  variable: Var,
  kind: abstract new (...args: never[]) => Kind,
): Kind | undefined {
  if (variable.attributes) for (const attribute of variable.attributes) if (attribute instanceof kind) return attribute;
  return undefined;
}
