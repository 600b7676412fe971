import { instantiationError, shown, Thrown, typeError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine, Work } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { atomName, deref, isAtom, isStruct, listOf, struct, Struct, Var, type Term } from '../term.js';
import { copyTerm } from '../walk.js';

const MOST_CALL_ARGUMENTS = 8;

/** `goal` with more arguments at its end. */
export function extended(goal: Term, more: readonly Term[]): Term {
  if (more.length === 0) return goal;
  if (isStruct(goal, ':', 2)) return extended(deref(goal.args[1]!), more);
  if (goal instanceof Struct) return new Struct(goal.name, [...goal.args, ...more], goal.place);
  if (isAtom(goal)) return new Struct(atomName(goal), more);
  throw typeError('callable', 'a goal', goal);
}

/** Runs `work` up to its first solution. */
export function once(engine: Engine, ...work: readonly Work[]): true {
  const { height } = engine;
  return engine.run(...work, () => {
    engine.cutTo(height);
    return true;
  });
}

/** Gives `then` a copy of `template` for each solution of `goal`, once all bindings are undone. */
export function collect(engine: Engine, template: Term, goal: Term, then: (copies: Term[]) => boolean): true {
  const copies: Term[] = [];
  engine.orElse(() => then(copies));
  return engine.run(goal, () => {
    copies.push(copyTerm(engine, template));
    return false;
  });
}

const call: Native = (engine, [goal, ...more]) => engine.run(extended(goal!, more));

export const CONTROL: Natives = {
  ...Object.fromEntries(Array.from({ length: MOST_CALL_ARGUMENTS }, (_, index) => [`call/${index + 1}`, call])),
  'nil/0': () => true,
  '=/2': (engine, args) => engine.unify(args[0]!, args[1]!),
  // There are no modules, so `ic:alldifferent(L)` is `alldifferent(L)`.
  ':/2': (engine, [, goal]) => engine.run(goal!),
  'once/1': (engine, [goal]) => once(engine, goal!),
  'not/1': (engine, [goal]) => engine.run(struct('\\+', goal!)),
  'catch/3': (engine, [goal, catcher, recovery]) => engine.catching(goal!, catcher!, recovery!),
  'throw/1': (_, [ball]) => {
    if (ball instanceof Var) throw instantiationError();
    throw new Thrown(ball!, `this goal threw ${shown(ball!)}`, 'mend its cause, or catch it with `catch/3`');
  },
  'findall/3': (engine, [template, goal, list]) =>
    collect(engine, template!, goal!, (copies) => engine.unify(list!, listOf(copies))),
};
