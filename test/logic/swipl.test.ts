import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runs } from '../plan/random-fleets.js';
import { describeWithSwipl, runSwipl } from '../support/swipl.js';
import { GOALS, PROGRAM } from './goals.js';
import { programs } from './random-programs.js';
import { run } from './solve.js';

const FLAGS = `
  :- set_prolog_flag(occurs_check, true), set_prolog_flag(double_quotes, atom), set_prolog_flag(optimise_unify, false).
  :- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).
`;

// Both systems run this. It writes one line for each goal: its answers in order, and then what it threw.
const DRIVER = String.raw`
  answers(Label, Answer, Goal) :-
    write(Label), catch(forall(Goal, show(Answer)), Ball, (Ball = error(E, _) -> show(error(E)) ; show(threw(Ball)))), nl.
  show(Term) :- \+ \+ (term_variables(Term, Vs), foldl(name_variable, Vs, 0, _), write(' '), writeq(Term)).
  name_variable(v(N), N, M) :- M is N + 1.
`;

/** Gives our lines, once they have proved to be SWI-Prolog's. */
async function compare(text) {
  const program = DRIVER + text;
  const theirs = await runSwipl(FLAGS + program);
  const ours = run('true', { program, maxSteps: Number.MAX_SAFE_INTEGER }).output.trimEnd().split('\n');
  expect(ours).toEqual(theirs.split('\n'));
  return ours;
}

describeWithSwipl('beside SWI-Prolog', () => {
  it('gives the same answers to the table of goals', async () => {
    const goals = Object.values(GOALS).flatMap((rows) => rows.map(([goal]) => goal));
    const directives = goals.map((goal, index) => {
      const named = new Set(goal.replace(/0'.|'.*?'/g, '').match(/\b[A-Z]\w*/g));
      return `:- retractall(d(_)), answers(${index}, [${[...named]}], (${goal})).`;
    });
    expect(await compare([PROGRAM, ...directives].join('\n'))).toHaveLength(goals.length);
  });

  it('gives the same answers to random programs', async () => {
    const { seed, numRuns } = runs(300);
    const texts = fc.sample(programs, { seed, numRuns, unbiased: true }).map((program, index) => {
      const asks = [0, 1, 2, 3].map((level) => `:- answers(${index}-${level}, X-Y, p${level}(X, Y)).`);
      return [program, ...asks].join('\n').replace(/\bp(?=\d)/g, `p${index}_`);
    });
    const lines = await compare(texts.join('\n'));
    expect(lines.filter((line) => line.split(' ').length > 2).length).toBeGreaterThan(lines.length / 4);
    expect(lines.filter((line) => line.includes('threw')).length).toBeGreaterThan(5);
  });
});
