import { GoalError, Halted } from './errors.js';
import type { Engine } from './machine/engine.js';
import { Reader } from './syntax/reader.js';
import type { LogicText } from './syntax/tokens.js';
import { isStruct } from './term.js';

/** For a native or a step: adds a program's clauses, and runs each of its directives where it stands. */
export function consult(engine: Engine, program: LogicText): boolean {
  const reader = new Reader(program, engine.operators);
  const readOn = (): boolean => {
    for (let read = reader.clause(); read; read = reader.clause()) {
      const { term, span } = read;
      if (isStruct(term, ':-', 1) || isStruct(term, '?-', 1)) {
        const { height } = engine;
        engine.orElse(() => {
          throw new Halted('this directive failed', 'mend it, or remove it', span);
        });
        return engine.run({ goal: term.args[0]!, span }, () => {
          engine.cutTo(height);
          return readOn();
        });
      }
      try {
        engine.database.addClause(term);
      } catch (thrown) {
        if (thrown instanceof GoalError) thrown.span ??= span;
        throw thrown;
      }
    }
    return true;
  };
  return readOn();
}
