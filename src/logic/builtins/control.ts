import { instantiationError, shown, Thrown } from '../errors.js';
import { callableOf, unqualified } from '../machine/compile.js';
import type { Natives } from '../machine/database.js';
import type { Engine, Work } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { struct, Struct, Var, type Term } from '../term.js';

const MOST_CALL_ARGUMENTS = 8;

/** `goal` with more arguments at its end. */
export function extended(goal: Term, more: readonly Term[]): Term {
  if (more.length === 0) return goal;
  const plain = unqualified(goal);
  const { name, args } = callableOf(plain);
  return new Struct(name, args.concat(more), plain instanceof Struct ? plain.place : undefined);
}

/** Runs `work` up to its first solution. */
export function once(engine: Engine, ...work: readonly Work[]): true {
  const { height } = engine;
  return engine.run(...work, () => {
    engine.cutTo(height);
    return true;
  });
}

const call: Native = (engine, args) => {
  const goal = extended(args[0]!, args.slice(1));
  if (goal instanceof Struct) engine.spend(goal.args.length >> 2);
  return engine.run(goal);
};

const catching: Native = (engine, [goal, catcher, recovery]) => engine.catching(goal!, catcher!, recovery!);

const throwing: Native = (_, [ball]) => {
  if (ball instanceof Var) throw instantiationError();
  throw new Thrown(ball!, `this goal threw ${shown(ball!)}`, 'mend its cause, or catch it with `catch/3`');
};

export const CONTROL: Natives = {
  ...Object.fromEntries(Array.from({ length: MOST_CALL_ARGUMENTS }, (_, index) => [`call/${index + 1}`, call])),
  'nil/0': () => true,
  ':/2': (engine, args) => engine.run(unqualified(new Struct(':', args))),
  '^/2': (engine, [, goal]) => engine.run(goal!),
  'once/1': (engine, [goal]) => once(engine, goal!),
  'not/1': (engine, [goal]) => engine.run(struct('\\+', goal!)),
  'catch/3': catching,
  'block/3': catching,
  'throw/1': throwing,
  'exit_block/1': throwing,
};
