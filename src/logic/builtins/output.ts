import { domainError, instantiationError } from '../errors.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { isStruct, NIL, Var, type Term } from '../term.js';
import { formatted, PERCENTS, TILDES, written } from './format.js';

const STREAMS = 'stdout stderr output error log_output warning_output user user_output user_error'.split(' ');
/** A write reaches the system, and so takes about as long as this many calls. */
const STEPS_PER_WRITE = 200;

function checkStream(stream: Term): void {
  if (stream instanceof Var) throw instantiationError();
  if (typeof stream !== 'string' || !STREAMS.includes(stream))
    throw domainError(
      'stream_or_alias',
      'a stream',
      stream,
      'write `stdout`, or name no stream: goals cannot open files',
    );
}

function put(engine: Engine, text: string): true {
  engine.spend(STEPS_PER_WRITE + text.length);
  if (text !== '') engine.output(text);
  return true;
}

/** The predicate, and its twin that takes a stream first. All streams lead to the engine's one output. */
function writing(name: string, arity: number, textOf: (engine: Engine, ...args: Term[]) => string): Natives {
  const toStream: Native = (engine, [stream, ...args]) => {
    checkStream(stream!);
    return put(engine, textOf(engine, ...args));
  };
  return {
    [`${name}/${arity}`]: (engine, args) => put(engine, textOf(engine, ...args)),
    [`${name}/${arity + 1}`]: toStream,
  };
}

const format: Native = (engine, [target, template, values]) => {
  const text = formatted(engine, TILDES, template!, values!);
  if (isStruct(target!, 'atom', 1) || isStruct(target!, 'string', 1)) return engine.unify(target.args[0]!, text);
  checkStream(target!);
  return put(engine, text);
};

export const OUTPUT: Natives = {
  ...writing('write', 1, (engine, term) => written(engine, term)),
  ...writing('writeln', 1, (engine, term) => `${written(engine, term)}\n`),
  ...writing('writeq', 1, (engine, term) => written(engine, term, true)),
  ...writing('print', 1, (engine, term) => written(engine, term, true)),
  ...writing('nl', 0, () => '\n'),
  ...writing('flush', 0, () => ''),
  ...writing('flush_output', 0, () => ''),
  ...writing('printf', 2, (engine, template, values) => formatted(engine, PERCENTS, template, values)),
  'format/1': (engine, args) => format(engine, ['output', ...args, NIL]),
  'format/2': (engine, args) => format(engine, ['output', ...args]),
  'format/3': format,
};
