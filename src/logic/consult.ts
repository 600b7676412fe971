import { quoted, type Span } from '../diagnostics/index.js';
import { GoalError, Halted } from './errors.js';
import { partsOfClause } from './machine/compile.js';
import type { Engine } from './machine/engine.js';
import type { Step } from './machine/goal.js';
import { Reader } from './syntax/reader.js';
import type { LogicText } from './syntax/tokens.js';
import { isStruct, type Term } from './term.js';

/**
 * For a native or a step: adds a program's clauses, and runs each of its directives where it stands. A file is loaded
 * only once, since backtracking does not take its clauses away.
 */
export function consult(engine: Engine, program: LogicText): boolean {
  const path = program.locate?.(0, 0).file.path;
  if (path !== undefined) {
    if (engine.database.programs.get(path) === program.text) return true;
    engine.database.programs.set(path, program.text);
  }
  const reader = new Reader(program, engine.operators);
  const afterwards: { goal: Term; span: Span | undefined }[] = [];
  const finish = (): boolean => {
    const next = afterwards.shift();
    return !next || runDirective(engine, next.goal, next.span, finish);
  };
  const readOn = (): boolean => {
    for (let read = reader.clause(); read; read = reader.clause()) {
      const { term, span } = read;
      const goal = isStruct(term, ':-', 1) || isStruct(term, '?-', 1) ? term.args[0] : undefined;
      if (goal === undefined) define(engine, term, span, path);
      else if (isStruct(goal, 'initialization', 1)) afterwards.push({ goal: goal.args[0]!, span });
      else return runDirective(engine, goal, span, readOn);
    }
    return finish();
  };
  return readOn();
}

function runDirective(engine: Engine, goal: Term, span: Span | undefined, then: Step): true {
  const { height } = engine;
  engine.orElse(() => {
    throw new Halted('this directive failed', 'mend it, or remove it', span);
  });
  return engine.run({ goal, span }, () => {
    engine.cutTo(height);
    return then();
  });
}

function define({ database }: Engine, clause: Term, span: Span | undefined, path: string | undefined): void {
  try {
    if (isStruct(clause, '-->', 2))
      throw new Halted('grammar rules are not supported', 'write `:-`, and pass the list in two more arguments');
    const { head } = partsOfClause(clause);
    const procedure = database.procedure(head.name, head.args.length);
    const { origin, dynamic, indicator } = procedure;
    if (!dynamic && origin !== undefined && origin !== path) {
      const hint = `rename one of them, or join them with ${quoted(`:- multifile ${indicator}.`)}`;
      throw new Halted(`${quoted(indicator)} is already defined in ${origin}`, hint);
    }
    database.addClause(clause);
    procedure.origin = path;
  } catch (thrown) {
    if (thrown instanceof GoalError) thrown.span ??= span;
    throw thrown;
  }
}
