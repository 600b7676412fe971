import type { Term } from '../term.js';
import { Chain, Index, type Clause, type Key, type Link } from './clauses.js';
import type { Engine } from './engine.js';
import type { Pattern, Slots } from './pattern.js';

/** Takes the arguments as they stand in a clause, and so need not build them. */
type Inline = (engine: Engine, args: readonly Pattern[], slots: Slots) => boolean;

/** A predicate in TypeScript. Its arguments are past any bound variables. False fails. */
export type Native = ((engine: Engine, args: readonly Term[]) => boolean) & { readonly inline?: Inline };

export function inlined(inline: Inline): Native {
  return Object.assign((engine: Engine, args: readonly Term[]) => inline(engine, args, []), { inline });
}

/** With no more clauses than this, an index does not pay. With more that have no key, it would grow too large. */
const FEW = 8;

export class Procedure {
  native: Native | undefined = undefined;
  /** The standard library's procedure, until a program defines its own. */
  standard: Procedure | undefined = undefined;
  /** Without clauses, a call to it fails and is no error. */
  defined = false;
  dynamic = false;
  /** The engine's host gave it, so no program may replace it. */
  reserved = false;
  /** The path of the file that gave its clauses. */
  origin: string | undefined = undefined;
  /** Counts the changes, so that a call can see the clauses as they were when it began. */
  generation = 0;
  private clauses = new Chain();
  private index: Index | undefined = undefined;
  // These count erased clauses too, until the chain is made anew.
  private size = 0;
  private keyless = 0;
  private erased = 0;

  constructor(
    readonly name: string,
    readonly arity: number,
    /** It is compiled into the body that holds it, and never called. */
    readonly isControl = false,
  ) {}

  get indicator(): string {
    return `${this.name}/${this.arity}`;
  }

  /** Leads, in order, to every clause whose first argument may match. */
  candidates(key: Key): Link | undefined {
    if (key === undefined || this.size <= FEW || this.keyless > FEW) return this.clauses.start();
    return (this.index ??= new Index(this.clauses)).chainOf(key).start();
  }

  /** From now on it has only the clauses that a program gives it. */
  takeOver(): void {
    this.native = this.standard = undefined;
    this.defined = true;
  }

  add(clause: Clause, atStart = false): void {
    clause.added = ++this.generation;
    this.size++;
    if (clause.key === undefined && ++this.keyless > FEW) this.index = undefined;
    this.clauses.add(clause, atStart);
    this.index?.add(clause, atStart);
  }

  erase(clause: Clause): void {
    clause.erased = ++this.generation;
    if (++this.erased * 2 <= this.size) return;
    const kept = [...this.clauses];
    [this.clauses, this.index, this.size, this.erased] = [new Chain(kept), undefined, kept.length, 0];
    this.keyless = kept.filter((each) => each.key === undefined).length;
  }
}
