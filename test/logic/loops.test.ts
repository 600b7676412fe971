import { expect, it } from 'vitest';
import { answersOf, errorOf, run } from './solve.js';

const program = `
  local(Ys) :- X = outer, (foreach(_, [1,2]), foreach(Y, Ys) do (var(X) -> Y = fresh ; Y = X)).
  table(N, Rows) :-
    ( for(I, 1, N), foreach(Row, Rows), param(N) do
        ( for(J, 1, N), foreach(P, Row), param(I) do P is I * J )
    ).
`;

it.each([
  ['(foreach(_X, [1,2,3]), fromto(0, _A, _B, S) do _B is _A + _X)', ['S = 6']],
  ['(foreach(_X, [a,b]), fromto([], _In, [_X|_In], R) do true)', ['R = [b,a]']],
  ['(foreach(_X, [1,5,2]), fromto(L, _O, _I, []) do (_X < 3 -> _O = [_X|_I] ; _O = _I))', ['L = [1,2]']],
  ['(for(_I, 1, 2 + 1), foreach(_I, L) do true)', ['L = [1,2,3]']],
  ['(for(_I, 9, 2, -3), foreach(_I, L) do true), (for(_, 3, 1) do fail)', ['L = [9,6,3]']],
  ['(foreach(_, [a,b]), count(_, 1, N) do true), (count(_I, 0, 1), foreach(_I, L) do true)', ['N = 2, L = [0,1]']],
  ['(foreacharg(_X, f(a,b), _I), foreach(_I-_X, L) do true), (foreacharg(_Y, g(1)) do _Y > 0)', ['L = [1-a,2-b]']],
  ['(foreach(_X, [1,2]), foreach(_Y, L), param(K) do _Y = _X-K), K = k', ['L = [1-k,2-k], K = k']],
  ['(foreach(_X, [1,2]) do _Local = _X), var(_Local)', ['true']],
  ['(foreach(_X, [A]) do member(_X, [1,2]))', ['A = 1', 'A = 2']],
  ['(foreach(_X, [1,2]), foreach(_Y, [a]) do true)', []],
  ['local(L)', ['L = [fresh,fresh]']],
  ['table(2, T)', ['T = [[1,2],[2,4]]']],
  ['_G = (for(_I, 1, 2), foreach(_I, L) do true), call(_G)', ['L = [1,2]']],
  ['Y :: 1..3, call((foreach(_X, [1,2]) do Y #\\= _X))', ['Y = 3']],
])('%s', (goal, answers) => expect(answersOf(goal, { program })).toEqual(answers));

it('leaves no choice', () => expect(run('table(3, _)', { program, most: 1 }).hasChoices).toBe(false));

it('points into the loop at an error', () => {
  expect(errorOf('(foreach(X, [a]) do Y is X + 1)').at).toBe('Y is X + 1');
  expect(errorOf('(for(I, 1, 2, 0) do true)').message).toContain('a stride other than 0');
  expect(errorOf('true, (each(X, [a]) do true)')).toMatchObject({
    message: 'expected the specifier of a loop, but found `each(_1,[a])`',
    at: '(each(X, [a]) do true)',
  });
});
