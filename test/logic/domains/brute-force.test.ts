import { describe, expect, it } from 'vitest';
import { answersOf } from '../solve.js';
import { answerText, IN_ORDER, problems } from './problems.js';

const COUNT = 400;

describe('random problems, against brute force', () => {
  it.each(['ic', 'words'])('has the same solutions in the same order, spelt as %s', (dialect) => {
    const all = problems(dialect, COUNT, 1);
    for (const { posts, search, solutions } of all)
      expect(answersOf(`${IN_ORDER}, ${posts}, ${search}`), posts).toEqual(solutions.map(answerText));
    expect(all.filter(({ solutions }) => solutions.length > 0).length).toBeGreaterThan(COUNT / 3);
  });

  it('has the same solutions over enumerations', () => {
    for (const { posts, search, solutions } of problems('enumerations', COUNT, 2))
      expect(answersOf(`${IN_ORDER}, ${posts}, ${search}`).sort(), posts).toEqual(solutions.map(answerText).sort());
  });

  it.each([
    'labeling([ff, down], [A, B, C, D])',
    'labeling([max, bisect], [A, B, C, D])',
    'labeling([min, bisect, down], [A, B, C, D])',
    'search([A, B, C, D], 0, most_constrained, indomain_middle, complete, [])',
    'search([A, B, C, D], 0, anti_first_fail, indomain_split, complete, [])',
  ])('finds each solution once with %s', (search) => {
    for (const { posts, solutions } of problems('ic', COUNT / 10, 3))
      expect(answersOf(`${IN_ORDER}, ${posts}, ${search}`).sort(), posts).toEqual(solutions.map(answerText).sort());
  });

  it.each([
    ['minimize', 1],
    ['maximize', -1],
  ])('gives the first best solution to %s', (name, sign) => {
    for (const [index, { posts, search, solutions, cost }] of problems('words', COUNT / 2, 4).entries()) {
      const ranked = solutions.filter((values) => !Number.isNaN(cost.value(values)));
      ranked.sort((a, b) => sign * (cost.value(a) - cost.value(b)));
      const goal =
        index % 2 ? `${posts}, ${name}(${search}, ${cost.text})` : `${name}((${posts}, ${search}), ${cost.text})`;
      expect(answersOf(`${IN_ORDER}, ${goal}`), goal).toEqual(ranked.slice(0, 1).map(answerText));
    }
  });
});
