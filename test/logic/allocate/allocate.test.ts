import { describe, expect, test } from 'vitest';
import { answersOf, errorOf } from '../solve.js';
import { goalOf, solve } from './run.js';

const times = (count, item) => Array.from({ length: count }, () => item);
const ON_TWO = 'allocate([p, q], [3, 3], [a, b, c], [1, 1, 2], R, [], [], [])';

describe('answers', () => {
  test('come with the consumers in order, each trying the providers in order', () => {
    const goal = 'allocate([h0, h1, h2], [[4], [3], [3]], [a, b, c, d], [[2], [2], [3], [3]], R, [], [], [])';
    expect(solve(goal).answers.map(String)).toEqual(['h0,h0,h1,h2', 'h0,h0,h2,h1']);
  });

  test.each([
    ['allocate([], [], [], [], R, [], [], [])', ['']],
    ['allocate([p, q], [[], []], [a], [[]], R, [], [], [])', ['p', 'q']],
    ['allocate([p], [100000000000000000000], [a], [9007199254740991], R, [], [], [])', ['p']],
    ['allocate([p, q], [3, 2], [a, b, c], [1, 1, 1], R, [[a, b], [c, b]], [], [])', ['p,p,p']],
    [`R = [q | _], ${ON_TWO}`, ['q,p,p', 'q,p,q', 'q,q,p']],
    [`R = [X, _, X], ${ON_TWO}`, ['p,q,p', 'q,p,q']],
  ])('of %s are %j', (goal, expected) => {
    expect(solve(goal).answers.map(String)).toEqual(expected);
  });

  test('can be cut, and asked for again', () => {
    expect(answersOf(`(N = 1 ; N = 2), (${ON_TWO} -> true)`)).toEqual(['N = 1, R = [p,p,q]', 'N = 2, R = [p,p,q]']);
  });
});

describe('bad input', () => {
  test.each([
    ['[p, q], [1], [a], [1], R, [], [], []', '`allocate` has 2 providers, but 1 capacity'],
    ['[p], [1], [a], [1, 2], R, [], [], []', '`allocate` has 1 consumer, but 2 needs'],
    ['[p], [[1, 2]], [a], [1], R, [], [], []', 'the need of `a` has 1 position, but the capacity of `p` has 2'],
    ['[p], [1.5], [a], [1], R, [], [], []', 'expected an integer in the capacity of `p`, but found `1.5`'],
    ['[p], [1], [a], [[-1]], R, [], [], []', 'expected 0 or more in the need of `a`, but found `-1`'],
    ['[p], [1], [a], [9007199254740992], R, [], [], []', 'the needs in position 1 add up to 2^53 or more'],
    ['[p, p], [1, 1], [a], [1], R, [], [], []', '`p` is listed twice among the providers'],
    ['[f(x)], [1], [a], [1], R, [], [], []', 'expected a provider, but found `f(x)`'],
    ['p, [1], [a], [1], R, [], [], []', 'expected a list for the providers, but found `p`'],
    ['[p], [1], [a], [1], R, [], [a], []', 'expected a list for a group to keep apart, but found `a`'],
    ['[p], [1], [a], [1], R, [], [], [[a]]', 'expected a consumer and its provider, but found `[a]`'],
    ['[p], [1], [a], [1], p, [], [], []', 'expected a list or a variable as the result, but found `p`'],
    ['[p | _], [1], [a], [1], R, [], [], []', '`allocate` needs a value for the providers, and there is none yet'],
    ['[p], [1], [a], [[_]], R, [], [], []', '`allocate` needs a value for the need of `a`, and there is none yet'],
    ['[p], [1], [a], [1], R, [[_]], [], []', '`allocate` needs a value for each consumer, and there is none yet'],
  ])('in allocate(%s) is an error: %s', (args, message) => {
    expect(errorOf(`allocate(${args})`).message).toBe(message);
  });

  test.each([
    ['[[wbe, db]], [], []', '`wbe` is in a group to keep together, but is not one of the consumers', 'mean `web`?'],
    ['[], [], [[db, q]]', '`q` is in a pin, but is not one of the providers', 'they are `1` and `2`'],
    ["[], [], [[db, '1']]", "`'1'` is in a pin, but is not one of the providers", 'another kind of value'],
  ])('in the rules %s names what is unknown', (rules, message, hint) => {
    const error = errorOf(`allocate([1, 2], [1, 1], [web, db], [1, 1], R, ${rules})`);
    expect(error).toMatchObject({ message, hint: expect.stringContaining(hint) });
  });
});

describe('a refusal', () => {
  const three = { capacities: [4, 4, 2], needs: [3, 3, 1] };

  test.each([
    ['there is no provider for 1 consumer', { capacities: [], needs: [0] }],
    [
      'the consumers need 2,100 in position 2, and the providers have 2,000',
      { capacities: times(200, [50, 10]), needs: times(2100, [1, 1]) },
    ],
    [
      'the consumers need 6,003 in position 1, in multiples of 3, and the providers have room for 6,000 of that',
      { capacities: times(200, 32), needs: times(2001, 3) },
    ],
    [
      '2,001 consumers need 3 or more each in position 1, and the providers have room for at most 2,000 of them',
      { capacities: times(200, 32), needs: [1, ...times(2001, 3)] },
    ],
    [
      '201 consumers need 6 or more each in position 1, and the providers have room for at most 200 of them',
      { capacities: times(200, 10), needs: [1, ...times(201, 6)] },
    ],
    [
      '251 consumers need 4 or more each in position 1, and the providers have room for at most 250 of them',
      { capacities: times(200, 10), needs: [...times(150, 7), ...times(101, 4)] },
    ],
    [
      '5 consumers need 4 or more each in position 1, 21 in all, and the providers have room for at most 20 of that',
      { capacities: [20, 3, 3], needs: [4, 4, 4, 4, 5] },
    ],
    ['`c1` needs 5 in position 1, and no provider has more than 4', { ...three, needs: [1, 5] }],
    [
      '`c0` needs [2, 2], and no provider has enough in every position',
      {
        capacities: [
          [1, 2],
          [2, 1],
        ],
        needs: [[2, 2]],
      },
    ],
    [
      '`c0` and `c1`, which must be together, need 6 in position 1, and no provider has more than 4',
      { ...three, together: [[0, 1]] },
    ],
    [
      '`c0` needs 3 in position 1, and no provider that is allowed (`2`) has more than 2',
      { ...three, pinned: [[0, 2]] },
    ],
    [
      '`c0` is pinned to `0` and `1` at once',
      {
        ...three,
        pinned: [
          [0, 0],
          [0, 1],
        ],
      },
    ],
    [
      'the consumers that are bound to `0` need 6 in position 1, and that provider has 4',
      {
        ...three,
        pinned: [
          [0, 0],
          [1, 0],
        ],
      },
    ],
    ['`c0` and `c2` must be both together and apart', { ...three, together: [[0, 2]], apart: [[0, 1, 2]] }],
    [
      '3 consumers (`c0`, `c1` and `c2`) must be apart, and only 2 providers (`0` and `1`) can take them',
      { capacities: [9, 9, 2, 2], needs: [3, 3, 3, 1], apart: [[0, 1, 2, 3]] },
    ],
    [
      'every way to allocate the consumers overfills a provider, or breaks a group or a pin',
      {
        capacities: [9, 9],
        needs: [1, 1, 1],
        apart: [
          [0, 1],
          [1, 2],
          [0, 2],
        ],
      },
    ],
  ])('says: %s', (excuse, problem) => {
    expect(solve(goalOf(problem), { maxSteps: 200_000 })).toEqual({ answers: [], excuse });
  });

  test.each([
    ['R = [_, _]', 'the result has 2 items for 3 consumers'],
    ['R = [_, z, _]', 'what the result allows for `b` is none of the providers'],
    ['R = [_, _, X], X :: [y, z]', 'what the result allows for `c` is none of the providers'],
    ['R = [_, _, _], alldifferent(R)', 'no allocation that fits meets the constraints on the result'],
  ])('after %s says: %s', (before, excuse) => {
    expect(solve(`${before}, ${ON_TWO}`)).toEqual({ answers: [], excuse });
  });
});
