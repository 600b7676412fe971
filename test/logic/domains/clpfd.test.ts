import { expect, it } from 'vitest';
import { describeWithSwipl, runSwipl } from '../../support/swipl.js';
import { answersOf } from '../solve.js';
import { problems } from './problems.js';

describeWithSwipl("random problems, against SWI-Prolog's clpfd", () => {
  it('has the same solutions in the same order', async () => {
    const goals = problems('clpfd', 300, 5).map(
      ({ posts, search }) => `findall([A, B, C, D], (${posts}, ${search}), All)`,
    );
    const directives = goals.map((goal) => `:- G = ${goal}, call(G), print(All), nl.`);
    const theirs = (await runSwipl([':- use_module(library(clpfd)).', ...directives].join('\n'))).split('\n');
    expect(theirs).toHaveLength(goals.length);
    expect(theirs.filter((line) => line !== '[]').length).toBeGreaterThan(goals.length / 3);
    for (const [index, goal] of goals.entries())
      expect(answersOf(goal)[0].split('All = ')[1].replaceAll(' ', ''), goal).toBe(theirs[index]);
  });
});
