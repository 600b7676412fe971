import { describe, expect, it } from 'vitest';
import { CLASSICS } from './classics.js';
import { answersOf, errorOf } from './solve.js';

const tight = (goal, options = {}) =>
  answersOf(goal, options)
    .map((answer) => answer.replaceAll(' ', ''))
    .join(' ');

it.each([
  ['queens(4, B)', 'B=[](2,4,1,3) B=[](3,1,4,2)'],
  ['magic(3, S)', 'S=[]([](2,9,4),[](7,5,3),[](6,1,8))'],
  ['sudoku(_B), R is _B[1]', 'R=[](1,3,2,4)'],
  ['knapsack(T, P)', 'T=[](0,1,1,1,0),P=51'],
  ['schedule(_, E)', 'E=9'],
  ['tour(N, C)', 'N=[](3,1,4,2),C=21'],
  ['series(4, S)', 'S=[](1,2,1,0) S=[](2,0,2,0)'],
  ['colours(M)', 'M=[](red,green,red) M=[](green,red,green)'],
])('the classic %s', (goal, answers) => expect(tight(goal, { program: CLASSICS })).toBe(answers));

describe('with a matrix', () => {
  it.each([
    ['dim(_M, D), functor(_M, F, _), is_array(_M)', 'D=[2,3],F=[]'],
    ['X is _M[2,1] + _M[1][3], arg([2,2], _M, Y), subscript(_M, [1,2], Z)', 'X=7,Y=5,Z=2'],
    ['A is _M[1..2,2..3], B is _M[*,1], C is _M[1,3..2]', 'A=[[2,3],[5,6]],B=[1,4],C=[]'],
    ['S is sum(_M), T is max(_M[1]), _M[1,1] < 2, P is sum(_M[1] * _M[2])', 'S=21,T=3,P=32'],
    ['collection_to_list(_M, A), collection_to_list(flatten(_M[*,1..2]), B)', 'A=[[](1,2,3),[](4,5,6)],B=[1,2,4,5]'],
    ['flatten_array(_M, L), array_flat(1, _M, _A), array_list(_A, L), array_list(B, [x])', 'L=[1,2,3,4,5,6],B=[](x)'],
    ['(foreachindex(_I, _M), foreach(_I, L) do true)', 'L=[[1,1],[1,2],[1,3],[2,1],[2,2],[2,3]]'],
    ['X :: _M[1,2].._M[1,3], indomain(X)', 'X=2 X=3'],
    ['_L = [a, b], X is _L[2]', 'X=b'],
  ])('%s', (goal, answers) => expect(tight(`_M = []([](1,2,3), [](4,5,6)), ${goal}`)).toBe(answers));

  it.each([
    ['_ is M[3]', 'a subscript from 1 to 2'],
    ['_ #= M[0] + 1', 'a subscript from 1 to 2'],
    ['_ is M[1,1]', 'expected an array'],
    ['_ #= M[_]', 'needs a value'],
    ['(for(I, 1, 2) do M[I] #> 0)', 'needs a value'],
    ['dim(_, [100000, 100000])', 'limit of 3,000,000 items'],
    ['(multifor([_, _], 1, 100000) do true)', 'limit of 3,000,000 items'],
    ['(fromto(1, _, _, 2) * for(_, 1, 2) do true)', 'a specifier that `*` or `>>` can join'],
    ['_ = job{a: 1}', 'unknown structure `job`'],
    ['_ = bb_options{form: 1}', 'expected distinct fields of `bb_options`'],
  ])('%s is refused', (goal, message) => expect(errorOf(`M = [](1, 2), ${goal}`).message).toContain(message));
});

it('waits only for the elements that an expression names', () => {
  expect(tight('dim(_A, [3]), _A[1] * 0.5 + sum(_A[2..2]) lt 1, _A = [](1, 1, _)')).toBe('');
  expect(tight('dim(_A, [3]), _A[1] * 0.5 + sum([_A[2]]) lt 1, _A = [](1, 0, _)')).toBe('true');
});

it.each([
  ['multifor(_X, [1,5], [2,4], [1,-1])', '[[1,5],[1,4],[2,5],[2,4]]'],
  ['multifor([_I,_J], 1, [1,2]), foreach(_I-_J, [_, _]), foreach(_X, [a, b])', '[a,b]'],
  ['multifor(_X, [1,1], [0,2])', '[]'],
  ['(for(_I, 1, 2) * foreach(_J, [a,b])), foreach(_I-_J, _P), foreach(_X, _P)', '[1-a,1-b,2-a,2-b]'],
  ['for(_I, 1, 3) >> for(_X, _I + 1, 3)', '[2,3,3]'],
  ['foreach(_R, [[a],[],[b,c]]) >> foreach(_X, _R), loop_name(cells)', '[a,b,c]'],
])('the loop over %s', (specifiers, list) => {
  expect(tight(`(${specifiers}, foreach(_X, L) do true)`)).toBe(`L=${list}`);
});
