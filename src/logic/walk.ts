import { PARTS_PER_STEP, type Store } from './store.js';
import { deref, Struct, Var, type Budget, type Term } from './term.js';

/** The unbound variables of a term, from the left and without repeats. It stops at `most`. */
export function variablesOf(store: Budget, whole: Term, most = Infinity): Var[] {
  const found = new Set<Var>();
  const waiting = [whole];
  for (let parts = 1; waiting.length > 0 && found.size < most; parts++) {
    if (parts % PARTS_PER_STEP === 0) store.spend(1);
    const term = deref(waiting.pop()!);
    if (term instanceof Var) found.add(term);
    else if (term instanceof Struct && !term.ground)
      for (let index = term.args.length - 1; index >= 0; index--) waiting.push(term.args[index]!);
  }
  return [...found];
}

export function isGround(store: Store, term: Term): boolean {
  return variablesOf(store, term, 1).length === 0;
}

/** A compound term whose arguments are being copied. */
interface Copying {
  readonly source: Struct;
  readonly args: Term[];
  readonly outer: Copying | undefined;
  done: number;
}

/** A copy that no undoing changes. Its variables are new, and have no attributes. */
export function copyTerm(store: Store, whole: Term): Term {
  let renamed: Map<Var, Var> | undefined;
  let top: Copying | undefined;
  for (let term = deref(whole); ;) {
    while (term instanceof Struct && !term.ground) {
      store.spend(2 + term.args.length);
      top = { source: term, args: new Array<Term>(term.args.length), outer: top, done: 0 };
      term = deref(term.args[0]!);
    }
    if (term instanceof Var) {
      const copy = (renamed ??= new Map<Var, Var>()).get(term) ?? new Var();
      renamed.set(term, copy);
      term = copy;
    }
    for (; top; top = top.outer) {
      top.args[top.done++] = term;
      if (top.done < top.args.length) break;
      term = new Struct(top.source.name, top.args, top.source.place);
    }
    if (!top) return term;
    term = deref(top.source.args[top.done]!);
  }
}
