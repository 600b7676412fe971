import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isValid } from '../../../bench/allocate-models.js';
import { goalOf, solve } from './run.js';

const SETTINGS = { seed: Number(process.env.FC_SEED ?? 8), numRuns: 600 * Number(process.env.FC_SCALE ?? 1) };

const sizes = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 2 }));

/** Amounts come from few values, so that providers and consumers are often alike. */
const problems = sizes.chain(([providers, consumers, positions]) => {
  const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const seldom = (item) => fc.oneof({ arbitrary: fc.constant([]), weight: 2 }, fc.array(item, { maxLength: 2 }));
  const [provider, consumer] = [fc.nat(providers - 1), fc.nat(consumers - 1)];
  return fc.record({
    capacities: exactly(exactly(fc.constantFrom(6, 6, 6, 5, 9, 2), positions), providers),
    needs: exactly(exactly(fc.constantFrom(2, 2, 3, 3, 4, 1, 0), positions), consumers),
    together: seldom(fc.array(consumer, { maxLength: 2 })),
    apart: seldom(fc.array(consumer, { maxLength: 3 })),
    pinned: seldom(fc.tuple(consumer, provider)),
    before: fc.array(fc.tuple(fc.constantFrom(...Object.keys(CONDITIONS)), consumer, consumer, provider), {
      maxLength: 2,
    }),
  });
});

/** What may be said of the result before the call: as a goal, and as a test of an allocation. */
const CONDITIONS = {
  value: (a, _, provider) => [`X${a} = ${provider}`, (placed) => placed[a] === provider],
  shared: (a, b) => [`X${a} = X${b}`, (placed) => placed[a] === placed[b]],
  range: (a, _, provider) => [`X${a} :: ${provider}..9`, (placed) => placed[a] >= provider],
  different: (a, b) => [`X${a} #\\= X${b}`, (placed) => placed[a] !== placed[b]],
  less: (a, b) => [`[X${a}, X${b}] :: 0..9, X${a} #< X${b}`, (placed) => placed[a] < placed[b]],
  waiting: (a, b, sum) => [`freeze(X${a}, freeze(X${b}, X${a} + X${b} > ${sum}))`, (at) => at[a] + at[b] > sum],
};

function bothWays(problem, patience = undefined) {
  const conditions = problem.before.map(([kind, ...args]) => CONDITIONS[kind](...args));
  const items = problem.needs.map((_, consumer) => `X${consumer}`);
  const goals = [`R = [${items}]`, ...conditions.map(([goal]) => goal), goalOf(problem)];
  const everyWay = problem.needs.reduce(
    (starts) => starts.flatMap((start) => problem.capacities.map((_, provider) => [...start, provider])),
    [[]],
  );
  return {
    found: solve(goals.join(', '), { patience }).answers,
    expected: everyWay.filter((placed) => isValid(problem, placed) && conditions.every(([, holds]) => holds(placed))),
  };
}

test('gives the allocations of brute force, in the same order', () => {
  const property = fc.property(problems, (problem) => {
    const { found, expected } = bothWays(problem);
    expect(found.join(' ')).toBe(expected.join(' '));
  });
  fc.assert(property, SETTINGS);
});

test('gives each of them once when it gives up that order', () => {
  const property = fc.property(problems, fc.nat(2), (problem, takenBack) => {
    const { found, expected } = bothWays(problem, { takenBack, small: 0 });
    expect(found.sort().join(' ')).toBe(expected.join(' '));
  });
  fc.assert(property, SETTINGS);
});
