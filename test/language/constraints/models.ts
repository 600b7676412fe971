import { formatProblem } from '../../../src/diagnostics/index.js';
import { printSolutions } from '../../../src/language/index.js';
import { inConfig, jsonOf, OPTIONS, printJson, resolve, textAt, withLibrary } from '../evaluate.js';

const PROPOSITIONS = '#include "/org/smartfrog/sfcore/languages/sf/constraints/propositions/components.sf"';
const modelOf = (body) => `${inConfig(body)}\n${PROPOSITIONS}`;

export const goal = (text) => `[sfConstraint] -- ${JSON.stringify(text)};`;
export const constraint = (name, body, ...goals) =>
  `${name} extends Constraint { ${body} ${goals.map(goal).join(' ')} }`;
export const auto = (name, range) => `[sfConstraintAutoVar] ${name} VAR "${range}";`;

export const solve = (body, options = {}) => jsonOf(resolve(modelOf(body), options));
/** The result of one constraint. */
export const solveOne = (body, ...goals) => solve(constraint('c', body, ...goals)).c;

/** Every solution; none if the only errors say that there is none. */
export function solveAll(body, options = {}) {
  const { solutions, problems } = printSolutions(withLibrary(modelOf(body)), { ...OPTIONS, ...options }, printJson);
  const others = problems.filter(
    ({ message }) => !/no solution|does not hold|cannot hold|can have no value/.test(message),
  );
  if (others.length > 0) throw new Error(`${body}\n${others.map((problem) => formatProblem(problem)).join('\n')}`);
  return solutions.map((text) => JSON.parse(text));
}

export function errorsOf(body, options = {}) {
  return resolve(modelOf(body), options).problems.map(({ message, span, notes = [], hint }) => ({
    message,
    at: span && textAt(span),
    notes: notes.map((note) => note.message),
    hint,
  }));
}
