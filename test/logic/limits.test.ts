import { describe, expect, it } from 'vitest';
import { answersOf, errorOf, run } from './solve.js';

const program = `
  yes.
  grow(L) :- grow([a|L]).
  twice(A) :- atom_concat(A, A, B), twice(B).
  square(X) :- Y is X * X, square(Y).
  shared(0, T, T) :- !.
  shared(N, T, R) :- M is N - 1, shared(M, (T, T), R).
  doubled(0, _, T, T) :- !.
  doubled(N, Name, T, R) :- M is N - 1, U =.. [Name, T, T], doubled(M, Name, U, R).
  down(_, 0) :- !.
  down(How, N) :- M is N - 1, through(How, down(How, M)), yes.
  through(findall, G) :- findall(x, G, [x]).
  through(call, G) :- call(G).
  through(catch, G) :- catch(G, none, true).
  through(condition, G) :- (G -> true ; fail).
  walk(L) :- (L = [] -> true ; L = [_|T], walk(T)).
  deeper(X, Sum, Sum + X).
`;

describe('a runaway goal', () => {
  it.each([
    'grow([])',
    'repeat, fail',
    'length(_, _), fail',
    'between(1, inf, _), fail',
    'repeat, assertz(fact), fail',
    'findall(x, repeat, _)',
    'repeat, write(x), fail',
    'repeat, catch(throw(x), _, fail)',
    'shared(60, true, G), G',
    'shared(60, _, T), assertz(fact(T))',
    'shared(60, _, T), copy_term(T, _)',
    'shared(60, a, T), shared(60, a, U), T == U',
    'shared(60, foreach(_, []), S), call((S do true))',
    'shared(60, true, G), minimize(G, 1)',
    'doubled(60, ;, true, G), minimize(G, 1)',
    'doubled(60, or, true, G), G',
    'doubled(60, \\/, 1, R), _ :: R',
    'doubled(60, *, for(_, 1, 1), S), call((S do true))',
    'doubled(60, *, [], E), _ #= sum(E)',
    'doubled(60, [], _, A), A :: 1..2',
    'shared(60, p/1, S), dynamic(S)',
  ])('%s ends at the budget', (goal) => {
    expect(errorOf(goal, { program, maxSteps: 20_000 }).message).toContain('budget of 20,000 steps');
  });

  it.each([
    ['_ is 9 ** (9 ** 9)', '10,000 digits'],
    ['_ is 10 ** 10000', '10,000 digits'],
    ['_ is 1 << 10 ** 12', '10,000 digits'],
    ['square(3)', '10,000 digits'],
    ['twice(a)', '10,000,000 characters'],
    ['length(_, 1000000000000)', '3,000,000 items'],
    ['functor(_, f, 1000000000)', '3,000,000 items'],
    ['numlist(1, 1000000000, _)', '3,000,000 items'],
  ])('%s ends at a limit', (goal, limit) => {
    expect(errorOf(`catch((${goal}), _, true)`, { program }).message).toContain(`limit of ${limit}`);
  });
});

// Far past the JavaScript stack, and past the budget if any of these took quadratic time.
describe('at a size of 50,000', () => {
  const options = { program, maxSteps: 5_000_000, most: 1 };

  it.each([
    ...['findall', 'call', 'catch', 'condition'].map((how) => `down(${how}, 50000)`),
    'length(_L, 50000), walk(_L), append(_L, [a], _M), copy_term(_M, _C), msort(_C, _), _M = _C, _M == _C',
    'numlist(1, 50000, _L), foldl(deeper, _L, 0, _E), _E =:= sum(_L), write(_E)',
    'forall(between(1, 20000, _N), asserta(d(_N))), forall(between(1, 20000, _), once(retract(d(_)))), \\+ d(_)',
    '(for(_I, 1, 50000), fromto([], _In, [_I|_In], _) do true)',
  ])('%s succeeds', (goal) => expect(answersOf(goal, options)).toEqual(['true']));

  it('writes a list', () => {
    expect(run('numlist(1, 50000, _L), write(_L)', options).output).toMatch(/^\[1,2,.*,50000\]$/);
  });
});
