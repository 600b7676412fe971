import { append } from '../../collections/index.js';
import { Opaque, Real, Struct, Var, type Term } from '../term.js';
import type { Engine } from './engine.js';
import type { Goal } from './goal.js';
import { Shape, Slot, type Pattern } from './pattern.js';

/** A predicate in TypeScript. Its arguments are past any bound variables. False fails. */
export type Native = (engine: Engine, args: readonly Term[]) => boolean;

/** Terms that unify have the same key, unless one has none. */
export type Key = Exclude<Term, Var | Struct | Real> | undefined;

export function keyOf(first: Pattern | undefined): Key {
  if (typeof first !== 'object' || first instanceof Opaque) return first;
  if (first instanceof Var || first instanceof Slot) return undefined;
  return first instanceof Struct || first instanceof Shape ? first.name : first.value;
}

export class Clause {
  readonly key: Key;
  erased = false;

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

const MOST_UNINDEXED = 8;

/** The clauses by the key of their first argument. Those without a key are in every list. */
class Index {
  readonly keyless: Clause[] = [];
  readonly byKey = new Map<Key, Clause[]>();

  add(clause: Clause): void {
    const { key } = clause;
    if (key === undefined) for (const list of [this.keyless, ...this.byKey.values()]) list.push(clause);
    else if (this.byKey.has(key)) append(this.byKey, key, clause);
    else this.byKey.set(key, [...this.keyless, clause]);
  }
}

/** A list of clauses only ever grows at its end, so a call that holds its length sees the clauses as they were. */
export class Procedure {
  native: Native | undefined = undefined;
  /** The standard library's procedure, until a program defines its own. */
  standard: Procedure | undefined = undefined;
  /** Without clauses, a call to it fails and is no error. */
  defined = false;
  dynamic = false;
  private clauses: Clause[] = [];
  private index: Index | undefined = undefined;
  private erased = 0;

  constructor(
    readonly name: string,
    readonly arity: number,
  ) {}

  /** Holds, in order, every clause whose first argument may match. */
  candidates(key: Key): readonly Clause[] {
    if (key === undefined || this.clauses.length <= MOST_UNINDEXED) return this.clauses;
    if (!this.index) {
      this.index = new Index();
      for (const clause of this.clauses) this.index.add(clause);
    }
    return this.index.byKey.get(key) ?? this.index.keyless;
  }

  /** From now on it has only the clauses that a program gives it. */
  takeOver(): void {
    [this.native, this.standard, this.defined] = [undefined, undefined, true];
  }

  add(clause: Clause, atStart: boolean): void {
    if (atStart) [this.clauses, this.index] = [[clause, ...this.clauses], undefined];
    else this.clauses.push(clause);
    this.index?.add(clause);
  }

  erase(clause: Clause): void {
    clause.erased = true;
    if (++this.erased * 2 <= this.clauses.length) return;
    [this.clauses, this.index, this.erased] = [this.clauses.filter((each) => !each.erased), undefined, 0];
  }
}
