import { consult, createEngine, GoalError, Query, Reader, termText, Trail } from '../../src/logic/index.js';

const textOf = (path, text) => {
  const file = { path, text };
  return { text, locate: (start, end) => ({ file, start, end }) };
};

/** Runs a goal after loading `program`. Each answer is like `X = 1, Y = [a]`; names that start with `_` are left out. */
export function run(goal, { program = '', most = Infinity, maxSteps = undefined } = {}) {
  let output = '';
  const engine = createEngine({ trail: new Trail(), output: (text) => (output += text), maxSteps });
  new Query(engine, [() => consult(engine, textOf('program.pl', program))]).next();
  const variables = new Map();
  const { term, span } = new Reader(textOf('goal', goal), engine.operators, { variables }).goal();
  const query = new Query(engine, [{ goal: term, span }]);
  const answers = [];
  while (answers.length < most && query.next()) {
    const named = [...variables].filter(([name]) => !name.startsWith('_'));
    answers.push(named.map(([name, value]) => `${name} = ${termText(value, { quoted: true })}`).join(', ') || 'true');
  }
  return { answers, output, hasChoices: query.hasChoices };
}

export const answersOf = (goal, options = {}) => run(goal, options).answers;

/** The error that ends a goal, with the text that it points at. */
export function errorOf(goal, options = {}) {
  try {
    run(goal, options);
  } catch (thrown) {
    if (!(thrown instanceof GoalError)) throw thrown;
    const { message, hint, span } = thrown;
    return { message, hint, at: span?.file.text.slice(span.start, span.end) };
  }
  throw new Error(`${goal} ended without an error`);
}
