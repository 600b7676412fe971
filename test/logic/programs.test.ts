import { describe, expect, it } from 'vitest';
import { consult, createEngine, Query, struct, Trail } from '../../src/logic/index.js';
import { answersOf, errorOf, run } from './solve.js';

describe('directives', () => {
  it('accepts the heading of an ECLiPSe or SWI-Prolog file', () => {
    const program = `
      :- module(rules, [op(700, xfx, needs)]).
      :- module(rules).
      :- lib(ic).
      :- use_module(library(lists)), ensure_loaded([library(apply)]).
      :- import alldifferent/1 from ic_global.
      :- export rule/1, op(200, fy, big).
      :- local op(200, xf, gb).
      :- mode rule(+).
      :- discontiguous rule/1.
      :- dynamic seen/1, [other/0].
      :- comment(summary, "Rules"), pragma(nodebug).
      rules:rule(big web needs 4 gb).`;
    expect(answersOf('rule(R), \\+ seen(_), \\+ other', { program })).toEqual(['R = needs(big(web),gb(4))']);
  });

  it('runs each where it stands, and an initialization at the end', () => {
    const program = ':- initialization(late). :- write(a). late :- write(c). :- write(b).';
    expect(run('true', { program }).output).toBe('abc');
  });

  it.each([
    [':- use_module(other).', 'this goal cannot load a file', '`source('],
    [':- consult("other.pl").', 'this goal cannot load a file', '`source('],
    [':- compile(other).', 'this goal cannot load a file', '`source('],
    [':- fail.', 'this directive failed', 'mend it'],
    ['greeting --> [hello].', 'grammar rules are not supported', 'write `:-`'],
    ['a, b.', '`,/2` cannot be defined', 'full stop'],
    ['p. :- assertz(p).', '`p/0` is not dynamic', '`:- dynamic p/0.`'],
    [':- retract(member(_, _)).', '`member/2` is not dynamic', 'dynamic'],
    [':- clause(member(_, _), _).', '`member/2` is built in, and has no clauses to show', 'your own'],
    [':- dynamic p.', 'expected a name and an arity, such as `p/2`, but found `p`', 'give'],
    [':- op(1201, xfx, p).', 'expected a priority up to 1200, but found `1201`', 'give'],
    ['p :- q, 1.', 'expected a goal, but found `1`', 'give'],
  ])('refuses %s', (program, message, hint) => {
    expect(errorOf('true', { program })).toEqual({
      message,
      hint: expect.stringContaining(hint),
      at: expect.any(String),
    });
  });
});

describe('definitions', () => {
  const engineWith = (...files) => {
    const engine = createEngine({ trail: new Trail(), output: () => undefined });
    engine.database.addNatives({ 'source/1': () => true });
    for (const [path, text] of files) {
      const locate = (start, end) => ({ file: { path, text }, start, end });
      new Query(engine, [() => consult(engine, { text, locate })]).next();
    }
    return engine;
  };
  const solutions = (engine, goal) => {
    let count = 0;
    for (const query = new Query(engine, [goal]); query.next();) count++;
    return count;
  };

  it("hides a built-in from the program, but not from the library's other predicates", () => {
    const program = 'append(_, _, mine). is(mine, _). p(X) :- X is 1.';
    expect(answersOf('append(a, b, X), union([a], [b], Y), p(Z)', { program })).toEqual([
      'X = mine, Y = [a,b], Z = mine',
    ]);
    expect(answersOf('append([], [], X)')).toEqual(['X = []']);
  });

  it('loads a file only once', () => expect(solutions(engineWith(['a', 'p.'], ['a', 'p.']), 'p')).toBe(1));

  it('lets two files define one predicate only if it is multifile', () => {
    expect(() => engineWith(['a.pl', 'p.'], ['b.pl', 'p.'])).toThrow('`p/0` is already defined in a.pl');
    expect(solutions(engineWith(['a.pl', ':- multifile p/0. p.'], ['b.pl', 'p.']), 'p')).toBe(2);
  });

  it("keeps the host's predicates", () => {
    expect(() => engineWith(['a.pl', 'source(x).'])).toThrow('`source/1` cannot be defined');
  });

  it.each([
    ['assertz', struct('d', 2), true],
    ['retract', struct('d', 1), true],
    ['retractall', struct('d', 1), true],
    ['d', 1, false],
  ])('knows whether %s has side effects', (name, argument, expected) => {
    const engine = engineWith(['a.pl', ':- dynamic d/1. d(1).']);
    solutions(engine, struct(name, argument));
    expect(engine.hasSideEffects).toBe(expected);
  });

  it('keeps the order of indexed clauses, with and without a key', () => {
    const goal = `forall(between(1, 20, _N), assertz(d(_N, _N))), d(1, _), asserta(d(_, first)), assertz(d(_, last)),
      asserta(d(7, new)), retract(d(7, 7)), assertz(d(7, again)), findall(_V, d(7, _V), L), findall(_V, d(x, _V), M)`;
    expect(answersOf(goal, { most: 1 })).toEqual(['L = [new,first,last,again], M = [first,last]']);
  });

  it('retracts no clause that a constraint refuses', () => {
    expect(answersOf('assertz(d(1, 1)), assertz(d(1, 2)), _X #\\= _Y, retractall(d(_X, _Y)), d(A, B)')).toEqual([
      'A = 1, B = 1',
    ]);
  });
});
