import { expect, it } from 'vitest';
import { answersOf, errorOf } from '../solve.js';

// Each constraint beside a test of the same thing that needs all values first.
const program = String.raw`
  reach(_, 1, N, Most) :- !, N = Most.
  reach(L, At, N, Most) :- N < Most, nth1(At, L, To), M is N + 1, reach(L, To, M, Most).
  use(T, Ss, Ds, Ns, U) :- aggregate_all(sum(N), (nth1(I, Ss, S), nth1(I, Ds, D), nth1(I, Ns, N), S =< T, T < S + D), U).
  fits(Ss, Ds, Ns, Most) :- forall(between(0, 9, T), (use(T, Ss, Ds, Ns, U), U =< Most)).
  times(V, L, N) :- aggregate_all(count, member(V, L), N).`;

it.each([
  ['sumlist(L, 7)', 'sum_list(L, 7)'],
  ['sum(L, #<, 6)', 'sum(L) < 6'],
  ['scalar_product([1,2,3,4], L, #=, 17)', 'A + 2*B + 3*C + 4*D =:= 17'],
  ['max(L, 3), min(L, 2)', 'max_list(L, 3), min_list(L, 2)'],
  ['ordered(=<, L)', 'msort(L, L)'],
  ['ordered(#>, L)', 'sort(0, @>, L, L)'],
  ['lex_le([A,B], [C,D])', '[A,B] @=< [C,D]'],
  ['lex_lt([A,B], [C,D])', '[A,B] @< [C,D]'],
  ['alldifferent(L, 2)', 'forall(member(_V, L), (times(_V, L, _N), _N =< 2))'],
  ['gcc([gcc(1,2,1), gcc(2,2,3)], L)', 'times(1, L, _N), between(1, 2, _N), times(3, L, 2)'],
  ['inverse(L, L)', 'forall(nth1(_I, L, _J), nth1(_J, L, _I))'],
  ['circuit(L)', 'reach(L, A, 1, 4)'],
  ['disjunctive([A,B,C], [1,2,1])', 'fits([A,B,C], [1,2,1], [1,1,1], 1)'],
  ['cumulative(L, [1,2,3,2], [2,1,1,2], 3)', 'fits(L, [1,2,3,2], [2,1,1,2], 3)'],
  ['cumulative([1,A], [B,2], [C,D], 4)', 'fits([1,A], [B,2], [C,D], 4)'],
  ['A $= B + 1, C $\\= D, A $>= C', 'A =:= B + 1, C =\\= D, A >= C'],
])('%s has the solutions of %s', (constraint, test) => {
  const expected = answersOf(`L = [A,B,C,D], maplist(between(1, 4), L), ${test}`, { program });
  expect(expected).not.toEqual([]);
  expect(answersOf(`L = [A,B,C,D], L :: 1..4, ${constraint}, labeling(L)`)).toEqual(expected);
});

it.each(['X #\\= Y', 'X neq Y', 'X #= Y + 1', 'X #< Y', '2 * X #= 2 * Y + W, W #> 0', 'B #= (X #= Y), B #= 0'])(
  '%s fails as soon as the two are unified',
  (constraint) => {
    expect(answersOf(`[X, Y] :: 0..10^12, ${constraint}, X = Y`)).toEqual([]);
    expect(answersOf(`[X, Y, Z] :: 0..10^12, ${constraint}, Y = Z, Z = X`)).toEqual([]);
  },
);

it.each([
  ['X :: 1..3, search([X], 0, input_order, indomain, complete, [backtrack(B)]), X > 2', ['X = 3, B = 2']],
  ['[X, Y] :: 1..5, X #= Y, X #\\= Y', []],
  ['[X, Y] :: 0..9, X + Y #= 8, X = Y', ['X = 4, Y = 4']],
  ['X :: 1..4, ic:(X > 2), call(suspend:(X =\\= 4))', ['X = 3']],
  ['_X :: [1..3, 7], _Y #> 0, get_domain(_X, A), get_domain(_Y, B)', ['A = [1..3,7], B = 1..sup']],
  ['X :: [1,2,3,50,99], once(indomain(X, median))', ['X = 3']],
  ['X :: 1..2, Y :: [1,5], X #\\= Y, once(search([X,Y], 0, max_regret, indomain, complete, []))', ['X = 2, Y = 1']],
  ['X :: 0..9, bb_min(indomain(X), X, bb_options{from: 3})', ['X = 3']],
  ['X :: 5..9, bb_min(indomain(X), X, bb_options{to: 3})', []],
  ['X :: -2..2, X #\\= 0, _C #= abs(X), bb_min(indomain(X), _C, bb_options{solutions: all})', ['X = -1', 'X = 1']],
])('%s', (goal, answers) => expect(answersOf(goal)).toEqual(answers));

it('refuses a search that could miss solutions', () => {
  expect(errorOf('search([], 0, input_order, indomain, complete, [nodes(5)])').message).toContain('`backtrack(Count)`');
  expect(errorOf('search([], 0, input_order, indomain, lds(1), [])').hint).toBe('write `complete`');
});
