import { describe, expect, it } from 'vitest';
import { answersOf, errorOf, run } from './solve.js';

const program = `
  colour(red). colour(green). colour(blue).
  first(X) :- colour(X), !.
  join([], L, L).
  join([H|T], L, [H|R]) :- join(T, L, R).
  late(X, Y) :- colour(X), Z = X, Y = Z.
  double([], []).
  double([H|T], [H,H|R]) :- double(T, R).
  doubled([], L, L).
  doubled([_|N], L, R) :- double(L, M), doubled(N, M, R).
  deep([]).
  deep([_|T]) :- deep(T), colour(red).
  spin :- spin.
  dive :- dive, colour(red).
`;

describe('control', () => {
  it.each([
    ['colour(X)', ['X = red', 'X = green', 'X = blue']],
    ['first(X)', ['X = red']],
    ['late(X, Y), X = blue', ['X = blue, Y = blue']],
    ['join(X, Y, [1])', ['X = [], Y = [1]', 'X = [1], Y = []']],
    ['X = 1 ; X = 2, fail ; X = 3', ['X = 1', 'X = 3']],
    ['colour(X) -> Y = yes ; Y = no', ['X = red, Y = yes']],
    ['colour(pink) -> Y = yes ; Y = no', ['Y = no']],
    ['colour(pink) -> true', []],
    ['(colour(pink) --> fail), (colour(X) --> nil)', ['X = red']],
    ['colour(X) *-> true ; X = none', ['X = red', 'X = green', 'X = blue']],
    ['fail *-> true ; X = none', ['X = none']],
    ['(colour(_X), !, _X = green) -> Y = yes ; Y = no', ['Y = no']],
    ['call((colour(X), !)) ; X = other', ['X = red', 'X = other']],
    ['\\+ colour(pink), \\+ \\+ X = 1, X = 2', ['X = 2']],
    ['call(join([1]), [2], L)', ['L = [1,2]']],
    ['findall(_X, colour(_X), L)', ['L = [red,green,blue]']],
    ['X = f(X)', []],
    ['join([], X, [X])', []],
    ['catch((_X = 1, throw(got(_X))), got(Y), true), _X = 2', ['Y = 1']],
    ['catch(catch(throw(a), b, X = inner), a, X = outer)', ['X = outer']],
    ['catch((colour(_C), (_C = green -> throw(it) ; true)), X, true), X = it, _C = green', ['X = it']],
    ['catch(nothing, error(existence_error(K, _), _), true)', ['K = procedure']],
  ])('%s', (goal, answers) => expect(answersOf(goal, { program })).toEqual(answers));

  it('does not catch what is thrown after its goal has ended', () => {
    expect(errorOf('catch(colour(_), _, true), throw(late)', { program }).at).toBe('throw(late)');
  });

  it('leaves no choice where the first argument picks the clause', () => {
    const facts = Array.from({ length: 50 }, (_, index) => `fact(${index}, v${index}).`).join('\n');
    expect(run('fact(7, V)', { program: facts, most: 1 })).toMatchObject({ answers: ['V = v7'], hasChoices: false });
    expect(run('join([1], [2], _)', { program, most: 1 }).hasChoices).toBe(false);
  });

  it('does not search the rest of a list each time that a head hands it back', () => {
    const walk = 'rest([_|T], T). walk(L) :- rest(L, T) -> walk(T) ; true.';
    expect(answersOf('length(_L, 20000), walk(_L)', { program: walk, maxSteps: 500_000 })).toEqual(['true']);
    expect(answersOf('X = Y, Z = f(X), Y = Z ; A = g(B), B = C, C = A')).toEqual([]);
  });

  it('recurses a million deep', () => {
    expect(answersOf(`doubled([${Array(20).fill('x')}], [a], _L), deep(_L)`, { program })).toEqual(['true']);
  });
});

describe('errors', () => {
  it('suggests a name for an unknown predicate', () => {
    expect(errorOf('true, color(X)', { program })).toEqual({
      message: 'unknown predicate `color/1`',
      hint: 'did you mean `colour`?',
      at: 'color(X)',
    });
    expect(errorOf('colour', { program })).toMatchObject({ hint: '`colour` takes 1 argument', at: 'colour' });
  });

  it('stops a runaway goal, even within catch/3', () => {
    const { message, at } = errorOf('catch(spin, _, true)', { program, maxSteps: 1000 });
    expect([message, at]).toEqual([expect.stringContaining('budget of 1,000 steps'), 'spin']);
    expect(errorOf('dive', { program }).message).toContain('3,000,000 calls');
  });

  it.each([
    ['a = (b', 'expected an operator or `)`, but the text ends here'],
    ['a b', 'expected an operator or `,`, but found `b`'],
    ['a = b = c', 'expected an operator or `,`, but found `=`'],
    ['f(a,)', 'expected a term, but found `)`'],
    ["a = 'b", 'this quoted text never ends'],
    ['a != b', '`!=` is no operator in a goal'],
    ['('.repeat(2000), 'this is nested deeper than the limit of 1,000 levels'],
  ])('refuses %.20s', (goal, message) => expect(errorOf(goal).message).toBe(message));
});
