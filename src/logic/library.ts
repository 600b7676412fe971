import { ALLOCATE } from './allocate/index.js';
import { BUILTINS, PRELUDE } from './builtins/index.js';
import { DOMAIN_BUILTINS } from './domains/index.js';
import { Database, type Library } from './machine/database.js';
import { Engine, type EngineOptions } from './machine/engine.js';
import type { Procedure } from './machine/procedure.js';
import { Operators } from './syntax/operators.js';
import { Reader } from './syntax/reader.js';

/** Engines share it. Its clauses are read when the first name is asked for that is no native. */
class StandardLibrary implements Library {
  private readonly database = new Database();
  private hasClauses = false;

  constructor() {
    for (const natives of [BUILTINS, DOMAIN_BUILTINS, ALLOCATE]) this.database.addNatives(natives);
  }

  find(name: string, arity: number): Procedure | undefined {
    return this.database.find(name, arity) ?? this.whole().find(name, arity);
  }

  all(): Procedure[] {
    return this.whole().all();
  }

  private whole(): Database {
    if (this.hasClauses) return this.database;
    this.hasClauses = true;
    const reader = new Reader({ text: PRELUDE }, new Operators());
    for (let read = reader.clause(); read; read = reader.clause()) this.database.addClause(read.term);
    return this.database;
  }
}

let library: Library | undefined;

export function createEngine(options: EngineOptions): Engine {
  return new Engine(options, (library ??= new StandardLibrary()));
}
