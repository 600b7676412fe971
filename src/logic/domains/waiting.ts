import { Propagator } from '../propagator.js';
import { PARTS_PER_STEP, type Store } from '../store.js';
import { deref, Struct, Var, type Term } from '../term.js';
import type { Change, IntegerSet } from './integer-set.js';
import { watch } from './restrict.js';

/** Undefined while it cannot yet tell. */
type Attempt = () => boolean | undefined;

class Waiting extends Propagator {
  override repeats = true;

  constructor(
    store: Store,
    private readonly attempt: Attempt,
  ) {
    super(store);
  }

  propagate(store: Store): boolean {
    const holds = this.attempt();
    return holds === undefined || (holds && this.entailed(store));
  }
}

/** Makes `attempt` after each such change to `terms`, and once `truth` is known, until it has an answer. */
export function retryOn(
  store: Store,
  terms: readonly Term[],
  change: Change,
  attempt: Attempt,
  truth?: IntegerSet,
): true {
  const waiting = new Waiting(store, attempt);
  for (const term of terms) watch(store, term, waiting, change);
  truth?.watch(store, waiting, 'binding');
  return true;
}

interface Parts {
  readonly first: Term;
  readonly rest: Parts | undefined;
}

/** Runs `action` once `term` is ground, which may be now. False from it fails. */
export function whenGround(store: Store, term: Term, action: () => boolean): boolean {
  // It goes on from where it stopped, so that a long list is walked once.
  const walk = (from: Parts | undefined): boolean => {
    for (let parts = from, count = 1; parts; count++) {
      if (count % PARTS_PER_STEP === 0) store.spend(1);
      const [part, here] = [deref(parts.first), parts];
      if (part instanceof Var)
        return retryOn(store, [part], 'binding', () => (deref(part) instanceof Var ? undefined : walk(here)));
      parts = parts.rest;
      if (part instanceof Struct && !part.ground)
        parts = part.args.reduceRight((rest, first) => ({ first, rest }), parts);
    }
    return action();
  };
  return walk({ first: term, rest: undefined });
}
