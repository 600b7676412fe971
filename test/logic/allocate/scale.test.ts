import { describe, expect, test } from 'vitest';
import { generate, isValid, NEEDS } from '../../../bench/allocate-models.js';
import { goalOf, solve } from './run.js';

/** A tenth of the usual budget. */
const FIRST = { most: 1, maxSteps: 5_000_000 };

describe('200 providers and 2,000 consumers', () => {
  test.each(
    Object.keys(NEEDS).flatMap((shape) => [
      { shape, positions: 1, load: 0.95, largeLast: true },
      { shape, positions: 4, load: 0.85, unequal: true, rules: true },
    ]),
  )('are allocated: %j', (traits) => {
    const problem = generate(traits);
    expect(isValid(problem, solve(goalOf(problem), FIRST).answers[0])).toBe(true);
  });

  const problem = generate({ shape: 'a few large', positions: 2, largeLast: true });
  const withLast = (goals) => `length(_Front, 1998), append(_Front, [X, Y], R), ${goals}, ${goalOf(problem)}`;

  test('have further answers after one that was guessed, and the same on every run', () => {
    const { answers } = solve(goalOf(problem), { most: 20 });
    expect(new Set(answers.map(String)).size).toBe(20);
    expect(answers.every((placed) => isValid(problem, placed))).toBe(true);
    expect(solve(goalOf(problem), { most: 20 }).answers).toEqual(answers);
  });

  test('meet constraints on the last items of the result', () => {
    const [placed] = solve(withLast('X :: 0..3, Y #= X + 190'), FIRST).answers;
    expect(isValid(problem, placed)).toBe(true);
    expect([0, 1, 2, 3].map((x) => [x, x + 190])).toContainEqual(placed.slice(-2));
  });

  test('are not gone through when the last two defeat each other', () => {
    expect(solve(withLast('freeze(X, freeze(Y, X + Y < 0))'), FIRST)).toEqual({
      answers: [],
      excuse: 'no allocation that fits meets the constraints on the result',
    });
  });
});

test('like providers and like consumers are not tried in every order', () => {
  // Every provider must be filled, and only two can get an odd sum.
  const needs = [...Array(14).fill(4), ...Array(12).fill(6), ...Array(6).fill(2), 1, 9];
  const problem = { capacities: Array(10).fill(15), needs };
  expect(solve(goalOf(problem), FIRST).answers).toEqual([]);
});

test('a hopeless search stops at the budget', () => {
  // Only one provider can get an odd sum, and each of them needs one.
  const needs = [1, ...Array.from({ length: 60 }, (_, index) => 2 * (100 + index))];
  const problem = { capacities: [...Array(9).fill(1555), 1546], needs };
  expect(() => solve(goalOf(problem), { maxSteps: 1_000_000 })).toThrow('its budget of 1,000,000 steps');
});
