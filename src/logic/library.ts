import { ALLOCATE } from './allocate/index.js';
import { BUILTINS, PRELUDE } from './builtins/index.js';
import { DOMAIN_BUILTINS, DOMAIN_PRELUDE } from './domains/index.js';
import { Database, type Library } from './machine/database.js';
import { Engine, type EngineOptions } from './machine/engine.js';
import type { Procedure } from './machine/procedure.js';
import { Operators } from './syntax/operators.js';
import { Reader } from './syntax/reader.js';

/** In a prelude, only the first line of a clause is not indented. */
const CLAUSE = /^'?([$\w]+).*(?:\n .*)*/gm;
const NAME = /[$\w]+/g;

/** Engines share it. The clauses of a name are read when it is first asked for. */
class StandardLibrary implements Library {
  private readonly database = new Database();
  private readonly unread = new Map<string, string>();

  constructor() {
    for (const natives of [BUILTINS, DOMAIN_BUILTINS, ALLOCATE]) this.database.addNatives(natives);
    for (const [clause, name] of (PRELUDE + DOMAIN_PRELUDE).matchAll(CLAUSE))
      this.unread.set(name!, `${this.unread.get(name!) ?? ''}${clause}\n`);
  }

  find(name: string, arity: number): Procedure | undefined {
    if (!this.database.find(name, arity)) this.read(name);
    return this.database.find(name, arity);
  }

  all(): Procedure[] {
    for (const name of this.unread.keys()) this.read(name);
    return this.database.all();
  }

  /** With all that its clauses may call. */
  private read(name: string): void {
    const text = this.unread.get(name);
    if (text === undefined) return;
    this.unread.delete(name);
    const reader = new Reader({ text }, new Operators());
    for (let read = reader.clause(); read; read = reader.clause()) this.database.addClause(read.term);
    for (const [called] of text.matchAll(NAME)) this.read(called);
  }
}

let library: Library | undefined;

export function createEngine(options: EngineOptions): Engine {
  return new Engine(options, (library ??= new StandardLibrary()));
}
