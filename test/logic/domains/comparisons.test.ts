import { describe, expect, it } from 'vitest';
import { answersOf, errorOf } from '../solve.js';

const holds = (goal) => answersOf(goal).length > 0;
/** The values that propagation alone leaves to X. */
const left = (goal) => answersOf(`${goal}, get_domain_as_list(X, Left)`)[0]?.split('Left = ')[1].replaceAll(' ', '');
const labelled = (goal) =>
  answersOf(`${goal}, labeling([X])`)
    .map((answer) => /X = ([^,]*)/.exec(answer)[1])
    .join(' ');

describe('propagation', () => {
  it.each([
    ['X :: 1..9, X gt 3, X lte 6, X neq 5', '[4,6]'],
    [
      'X :: 1..9, X greaterthan 1, X lessthan 9, X greaterthanequal 3, X lessthanequal 5, X notequal 3, X notequals 4',
      '[5]',
    ],
    ['_Y :: [1, 5], X equal _Y + 1', '[2,6]'],
    ['X equals _Y + 1, _Y :: 1..2', '[2,3]'],
    ['X :: [small, large], _N :: 1..3, _N gt 1 implies X eq large, _N = 2', '[large]'],
    ['X :: 1..3, _K :: [a, b], X gt 1 impl _K eq a, _K neq a', '[1]'],
    ['X :: 1..4, nt (X eq 1 or X gt 3)', '[2,3]'],
    ['X :: 1..4, _B :: [false, true], _B or X eq 2, nt _B', '[2]'],
    ['X :: [false, true], _N :: 1..2, X eq (_N lt 3)', '[true]'],
    ['X :: 1..9, _B #= (X #< 3), _B = 1', '[1,2]'],
    ['X :: 1..4, #=(X, 2, _B), _B = 0', '[1,3,4]'],
    ['X :: 1..4, (X #> 1) + (X #< 4) #= 2', '[2,3]'],
    ['X :: 0..1, _Y :: 0..1, X or _Y, neg _Y', '[1]'],
    ['X * X #= 49', '[-7,7]'],
    ['2 ^ X #= 1024', '[10]'],
    ['[X, _Y] :: 0..9, sum([10, 1] * [X, _Y]) #= 42', '[4]'],
    ['X #= max([_A, _B]), _A :: 1..2, _B :: 2..3', '[2,3]'],
    ['X :: 1..5, [X, b] neq [2, b]', '[1,3,4,5]'],
  ])('%s leaves %s', (goal, values) => expect(left(goal)).toBe(values));

  it('labels a variable without a range as an integer, if comparisons bound it', () => {
    expect(labelled('_Y :: 2..9, X gt _Y, X lt 5')).toBe('3 4');
  });
});

describe('variables without a range', () => {
  it.each([
    ['X eq Y, X = a, Y == a', true],
    ['X eq Y or fail eq true, X = f(1), Y = f(2)', false],
    ['nt X eq Y, X = [1, a], Y = [1, b]', true],
    ['X neq Y, X = Y', false],
    ['X lt 3, X = 2.5', true],
    ['X gt 2, X lt 3, X = 2.5', true],
    ['X + Y eq 3, X = 1.5, Y = 1.5', true],
    ['Y :: 1..5, X * 2 eq Y, X = 1.5, Y == 3', true],
    ['X * 1.5 gte Y, Y = 4, X = 2', false],
    ['Y eq X * 1.5, X = 3, Y == 4.5', true],
    ['X eq Y or Z, Z = false, X = 1, Y = 1', true],
    ['P or Q, P = false, Q = false', false],
    ['X #< 3, X = 2.5', false],
  ])('%s is %s', (goal, truth) => expect(holds(goal)).toBe(truth));
});

describe('fractions and floats', () => {
  it.each([
    ['X :: 0..1000000000000, X lt 2.5', '0 1 2'],
    ['X :: 0..5, X * 1.5 gte 6', '4 5'],
    ['X :: [0.5, 1.5, 2.5], X gt 1', '1.5 2.5'],
    ['X :: [1.0, 2.5], _Y :: 1..3, X eq _Y', '1.0'],
    ['X :: 0..9, X / 2 eq 3', '6'],
    ['X :: 4..9, X / 2 lt 3', '4 5'],
    ['X :: 0..9, X // 2 eq 3', '6 7'],
    ['X :: 0..9, _Y #= 6 / X', '1 2 3 6'],
    ['X :: 0..3, X / 10 + 2 / 10 eq 3 / 10', '1'],
    ['X :: -2..1, 2 ^ X lt 1', '-2 -1'],
    ['X :: 0..9, sqrt(X) gt 2.7', '8 9'],
    ['X :: 0..2, (X gt 0) * 0.5 lt 0.25', '0'],
    ['X :: 0..2, nt 2 // X eq 1', '0 1'],
  ])('%s gives %s', (goal, values) => expect(labelled(goal)).toBe(values));
});

describe('huge ranges', () => {
  it.each([
    ['X :: 1..2^50, X mod 2^30 eq 0, X lt 2^31', '1073741824'],
    ['X :: 0..2^50, X div 2^40 #= 3, X mod 2^40 #= 1', '3298534883329'],
    ['[X, _Y] :: 0..2^52, 1000 * X + 1001 * _Y #= 2001', '1'],
    ['[X, _Y] :: 9007199254740989..9007199254740991, 3 * X - 3 * _Y #> 3', '9007199254740991'],
    ['[X, _Y] :: 9007199254740989..9007199254740991, 3 * X - 2 * _Y #= 9007199254740987', '9007199254740989'],
    ['X :: 1..3, X * 10^20 gt 2 * 10^20', '3'],
    ['[X, _Y] :: 1..2^40, X * _Y #= 1', '1'],
  ])('%s gives %s', (goal, values) => expect(labelled(goal)).toBe(values));

  it('gives a variable without a range an integer of any size', () => {
    expect(answersOf('Y eq X * X, X = 4294967297')).toEqual(['Y = 18446744082299486209, X = 4294967297']);
  });

  it.each(['X #= Y * Y, Y = 4294967297', 'X :: 0..2^60', 'X #> 0, X is 2^60'])('refuses to round in %s', (goal) => {
    expect(errorOf(goal).message).toContain('beyond ±9,007,199,254,740,991');
  });

  it.each(['[X, Y] :: 0..2^50, X lt Y, Y lt X', 'X #> 0, X #< Y, Y #< X'])('stops %s at the budget', (goal) => {
    expect(errorOf(goal, { maxSteps: 20_000 }).message).toContain('budget');
  });

  it('knows that an even sum is never odd', () => expect(holds('2 * X + 4 * Y #= 7')).toBe(false));
});

describe('mistakes', () => {
  it.each([
    ['X lt sizee', 'expected a number, but found `sizee`', 'misspelt attribute'],
    ['X eq 1 or flagg', 'expected a comparison or a boolean, but found `flagg`', 'misspelt attribute'],
    ['X :: [a, b], X lt 3', 'expected a number, but found a variable whose range is [a, b]', '`eq` and `neq`'],
    ['X = 1 or X = 2', 'expected a comparison or a boolean', 'compare with `eq`'],
    ['X #= abz(Y)', 'unknown arithmetic function `abz/1`', 'abs'],
    ['X :: 0.5..2', 'expected an integer', 'one by one'],
    ['X :: [a, 1..3]', 'expected an integer or a range of integers', '1..9'],
    ['X #= sum([1] * [1, 2])', 'expected two lists of one length', 'one length'],
    ['labeling([X])', 'a variable that has no range', 'finite range'],
    ['X #> 0, indomain(X)', 'a variable whose range is [1..inf]', 'finite range'],
    ['labeling([fast], [])', 'expected a way to search', '`ff`'],
  ])('explains %s', (goal, message, hint) => {
    expect(errorOf(goal)).toMatchObject({
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    });
  });

  it('points at the constraint, when a later goal shows it to be wrong', () => {
    expect(errorOf('X lt 3, X = big').at).toBe('X lt 3');
  });
});
