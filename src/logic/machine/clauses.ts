import type { Store } from '../store.js';
import { Opaque, Real, Struct, Var, type Term } from '../term.js';
import type { Goal } from './goal.js';
import { Shape, Slot, type Pattern } from './pattern.js';

const SKIPS_PER_STEP = 8;

/** Terms that unify have the same key, unless one has none. */
export type Key = Exclude<Term, Var | Struct | Real> | undefined;

export function keyOf(first: Pattern | undefined): Key {
  if (typeof first !== 'object') return first;
  if (first instanceof Struct || first instanceof Shape) return first.name;
  if (first instanceof Var || first instanceof Slot) return undefined;
  return first instanceof Opaque ? first : first.value;
}

export class Clause {
  readonly key: Key;
  /** The generations of its procedure in which it came and went. `erased` is 0 while it stays. */
  added = 0;
  erased = 0;

  constructor(
    readonly head: readonly Pattern[],
    readonly body: Goal | undefined,
    /** The body as it was written, for `clause/2` and `retract/1`. */
    readonly bodyPattern: Pattern,
    readonly slotCount: number,
  ) {
    this.key = keyOf(head[0]);
  }
}

export interface Link {
  readonly clause: Clause;
  next: Link | undefined;
}

/** Clauses in order. No link is ever taken out of its middle, so a call that holds one can go on from there. */
export class Chain {
  private first: Link | undefined = undefined;
  private last: Link | undefined = undefined;

  constructor(clauses: Iterable<Clause> = []) {
    for (const clause of clauses) this.add(clause, false);
  }

  /** Where a new call begins. */
  start(): Link | undefined {
    while (this.first && this.first.clause.erased !== 0) this.first = this.first.next;
    return this.first;
  }

  add(clause: Clause, atStart: boolean): void {
    const link = { clause, next: atStart ? this.first : undefined };
    if (!this.first) this.first = this.last = link;
    else if (atStart) this.first = link;
    else this.last = this.last!.next = link;
  }

  *[Symbol.iterator](): Generator<Clause> {
    for (let link = this.first; link; link = link.next) if (link.clause.erased === 0) yield link.clause;
  }
}

/** The first clause from `link` on that may match, of those that were there in the generation when the call began. */
export function nextMatch(store: Store, link: Link | undefined, key: Key, generation: number): Link | undefined {
  for (let skips = 1; link; link = link.next, skips++) {
    const { clause } = link;
    if (clause.added > generation) break;
    const fits = key === undefined || clause.key === key || clause.key === undefined;
    if (fits && (clause.erased === 0 || clause.erased > generation)) return link;
    if (skips % SKIPS_PER_STEP === 0) store.spend(1);
  }
  return undefined;
}

/** The clauses by the key of their first argument. Those without a key are in every chain. */
export class Index {
  private readonly keyless = new Chain();
  private readonly byKey = new Map<Key, Chain>();

  constructor(clauses: Iterable<Clause>) {
    for (const clause of clauses) this.add(clause, false);
  }

  chainOf(key: Key): Chain {
    return this.byKey.get(key) ?? this.keyless;
  }

  add(clause: Clause, atStart: boolean): void {
    const { key } = clause;
    if (key === undefined) for (const chain of [this.keyless, ...this.byKey.values()]) chain.add(clause, atStart);
    else {
      if (!this.byKey.has(key)) this.byKey.set(key, new Chain(this.keyless));
      this.chainOf(key).add(clause, atStart);
    }
  }
}
