import { describe, expect, it } from 'vitest';
import { answersOf, errorOf } from '../solve.js';

const tight = (goal, options = {}) =>
  answersOf(goal, options)
    .map((answer) => answer.replaceAll(' ', ''))
    .join(' ');

describe('ranges and labelling', () => {
  it.each([
    ['X :: [c, a, b], indomain(X)', 'X=c X=a X=b'],
    ['X :: [3, 1, 2], indomain(X)', 'X=1 X=2 X=3'],
    ['X &:: [c, a, b], _Y &:: [b, c], X = _Y, indomain(X, max)', 'X=b X=c'],
    ['[[X], [Y]] #:: [1 + 1..2 * 1], true', 'X=2,Y=2'],
    ['X in inf..2, X in 1..sup, indomain(X)', 'X=1 X=2'],
    ['X :: 1..5, indomain(X, middle)', 'X=3 X=4 X=2 X=5 X=1'],
    ['X :: 1..3, Y :: 1..2, once(labeling([ff, down], [X, Y]))', 'X=3,Y=2'],
    ['X :: 1..2, search([p(X)], 1, smallest, indomain_max, complete, [])', 'X=2 X=1'],
    ['X :: 1..2, Y #>= 0, Y #=< Z, X #= 1 #=> Z #= 0, once(labeling([X, Y]))', 'X=1,Y=0,Z=0'],
    ['_X :: [2..4, 9], get_bounds(_X, L, H), get_domain_size(_X, N)', 'L=2,H=9,N=4'],
    ['_X #> 2, get_min(_X, L), get_max(_X, H)', 'L=3,H=sup'],
    ['X :: 1..9, Y :: 4..5, deleteff(_V, [X, Y], [7]), _V = 4', 'X=7,Y=4'],
    ['X :: 1..9, Y :: 0..20, delete(f(3), [f(X), f(Y)], [f(7)], 1, largest)', 'X=7,Y=3'],
    ['integers([X]), X = a', ''],
  ])('%s gives %s', (goal, answers) => expect(tight(goal)).toBe(answers));
});

describe('alldifferent', () => {
  it.each([
    ['alldifferent([X, Y]), X = Y', ''],
    ['alldifferent([X, a]), X :: [a, b]', 'X=b'],
    ['alldifferent([[1, X], [1, 2]]), member(X, [2, 3])', 'X=3'],
    ['all_distinct([X, Y]), X = f(1), member(Y, [f(1), 1.0, 1])', 'X=f(1),Y=1.0 X=f(1),Y=1'],
    ['alldifferent([1.5, X]), X = 1.5', ''],
  ])('%s gives %s', (goal, answers) => expect(tight(goal)).toBe(answers));

  it.each([
    'length(L, 13), L :: 1..12, alldifferent(L)',
    'length(L, 13), alldifferent(L), L :: [1..6, 11..16]',
    'length(L, 13), L :: 1..13, alldifferent([7|L])',
    'L = [_, _, _], L :: [a, b], alldifferent(L)',
  ])('refutes %s without a search', (goal) => expect(answersOf(goal)).toEqual([]));
});

describe('element, counts and waiting goals', () => {
  it.each([
    ['element(I, [a, b, a], V), V neq b, indomain(I)', 'I=1,V=a I=3,V=a'],
    ['element(_I, [5, 9, 7], _V), _I #\\= 3, get_domain_as_list(_V, L)', 'L=[5,9]'],
    ['X :: 1..2, Y :: 5..6, element(I, [X, Y], 6), X = 1', 'X=1,Y=6,I=2'],
    ['element(I, [f(1), f(2)], f(2)), indomain(I)', 'I=2'],
    ['[X, Y] :: [a, b], occurrences(a, [X, Y], 2)', 'X=a,Y=a'],
    ['X :: 1..2, atmost(1, [1, X], 1)', 'X=2'],
    ['X :: 1..9, minlist([X, 5], 2)', 'X=2'],
    ['dif(f(X, Y), f(1, 2)), X = 1, member(Y, [2, 3])', 'X=1,Y=3'],
    ['X ~= 1, member(X, [1, 1.0])', 'X=1.0'],
    ['freeze(X, Y is X + 1), X :: 1..2, X #> 1', 'X=2,Y=3'],
    ['freeze(X, member(Y, [X, b])), X = _Z, _Z = a', 'X=a,Y=a X=a,Y=b'],
  ])('%s gives %s', (goal, answers) => expect(tight(goal)).toBe(answers));
});

describe('long sums', () => {
  const program =
    'left([], S, S). left([X|T], A, S) :- left(T, A + X, S). right([], 0). right([X|T], X + S) :- right(T, S).';

  it.each(['left(_L, 0, _S)', 'right(_L, _S)'])('are read without recursion, from %s', (sum) => {
    expect(answersOf(`length(_L, 20000), _L :: 0..1, ${sum}, _S #= 20000, last(_L, X)`, { program })).toEqual([
      'X = 1',
    ]);
  });
});

describe('minimize', () => {
  const program = `
    first(X) :- labeling([down], [X]), !.
    only(G) :- G, !.
    each([]) :- !.
    each(Vs) :- ( deleteff(V, Vs, Rest) -> indomain(V, max), each(Rest) ).`;

  it.each([
    ['minimize((member(X, [3, -2, 2, 5]), C is X * X / 8), C)', 'X=-2,C=0.5'],
    ['maximize(member(X-Y, [1-2, 4-0, 2-2]), X + Y)', 'X=4,Y=0'],
    ['bb_min((X :: 1..9, C #= abs(X - 4), indomain(X)), C, _)', 'X=4,C=0'],
    ['X :: 0..2^50, maximize(indomain(X), X)', 'X=1125899906842624'],
    ['X :: 1..3, minimize((indomain(X), X > 3), X)', ''],
    ['X :: 1..3, minimize((member(X, [3, 1]), !), X)', 'X=3'],
    ['X :: 1..3, minimize(first(X), X)', 'X=3'],
    ['X :: 1..3, minimize(maplist(first, [X]), X)', 'X=3'],
    ['X :: 1..3, minimize(call(first, X), X)', 'X=3'],
    ['X :: 1..3, minimize(only(indomain(X, max)), X)', 'X=3'],
    ['member(N, [1, 2]), X :: 0..5, minimize((X #>= N, !, indomain(X)), X)', 'N=1,X=1 N=2,X=2'],
    ['[X, Y] :: 1..3, X #\\= Y, minimize((indomain(X), maximize(indomain(Y), Y)), X + 2 * Y)', 'X=1,Y=3'],
    ['minimize((X :: 1..3, Y #> X, Y #< 4, indomain(X)), X), indomain(Y)', 'X=1,Y=2 X=1,Y=3'],
  ])('%s gives %s', (goal, answers) => expect(tight(goal, { program })).toBe(answers));

  it('prunes a search of the program, whose cuts commit to no value', () => {
    const goal = 'length(_L, 12), _L :: 1..9, C #= sum(_L), minimize(each(_L), C)';
    expect(answersOf(goal, { program, maxSteps: 200_000 })).toEqual(['C = 12']);
  });

  it('refuses a goal that leaves the cost open', () => {
    expect(errorOf('[X, C] :: 1..3, minimize(indomain(X), C)')).toMatchObject({
      message: 'the goal succeeded, but left the cost without a value',
      at: 'minimize(indomain(X), C)',
    });
  });
});
