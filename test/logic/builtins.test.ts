import { describe, expect, it } from 'vitest';
import { GOALS, PROGRAM } from './goals.js';
import { answersOf, errorOf, run } from './solve.js';

const check = (goal, answers) => expect(answersOf(goal, { program: PROGRAM }).join(' ; ') || 'false').toBe(answers);

describe.each(Object.entries(GOALS))('%s', (_, rows) => it.each(rows)('%s', check));

describe('beyond the standard', () => {
  it.each([
    ['X is sum([1, 2*3]) + max([1, 4]) + min([2]) + length([a, b])', 'X = 15'],
    ['X is fix(-2.7), Y is sqr(3), Z is ln(1), _E = 1+1, W is eval(_E)', 'X = -2, Y = 9, Z = 0.0, W = 2'],
    ['X is -(0.0), Y is -1 * 0.0, Z = -0.0, 1 <= 1', 'X = 0.0, Y = 0.0, Z = 0.0'],
    ['X is 2 ^ -2, Y is 1 ** (10 ** 30), Z is 0 << 10 ** 30, W is -5 >> 10 ** 30', 'X = 0.25, Y = 1, Z = 0, W = -1'],
    ['"a" == a, string(a), atom(true), boolean(false), real(1.0)', 'true'],
    ["true \\== 'true', [] \\== '[]', \\+ string(true), \\+ boolean('true')", 'true'],
    ['delete(X, [a,b], R)', 'X = a, R = [b] ; X = b, R = [a]'],
    ['sort(0, >, [1,3,1], L)', 'L = [3,1]'],
    ['concat_atom([a,1], X), concat_string([X,b], Y), concat_strings(Y, c, Z)', 'X = a1, Y = a1b, Z = a1bc'],
    ['concat_atoms(a, b, X), string_concat(Y, b, X), atom_string(Z, "z")', 'X = ab, Y = a, Z = z'],
    ['atom_number(A, 12), atom_string(1.0, S), atom_concat(1, 2, 12)', "A = '12', S = '1.0'"],
    ['block(exit_block(out(1)), out(X), true), lists:member(Y, [a])', 'X = 1, Y = a'],
    ['X is succ(3), Y is log2(8), number_string(Z, " 4 ")', 'X = 4, Y = 3.0, Z = 4'],
    ['catch((X = 1, throw(2)), X, true)', 'X = 2'],
    ['length(L, L)', 'false'],
  ])('%s', check);
});

it.each([
  'member(b, [a,b])',
  'nth1(_, [a,b], b)',
  'select(b, [a,b], _)',
  'between(1, 2, _X), _X > 1',
  'last([a,b], _), reverse([a,b], _), nth0(0, [a,b], _), append([a], [b], _), predsort(compare, [b,a,c], _)',
  'maplist(succ, [1,2], _), foldl(plus, [1], 0, _), include(atom, [a,1], _)',
  'assertz(d(1)), retract(d(_)), setof(_X, member(_X, [a]), _)',
  'true *-> true ; fail',
])('%s leaves no choice', (goal) => {
  expect(run(goal, { most: 1 })).toMatchObject({ answers: ['true'], hasChoices: false });
});

it.each([
  ['X is cpus + 1', 'expected a number, but found `cpus`', 'misspelt attribute name'],
  ['length(hots, N)', 'expected a list, but found `hots`', 'misspelt attribute name'],
  ['X > 1', 'this goal needs a value where there is none yet', '`eq`, `lt`, `gte` and so on: those wait'],
  ['X is flor(1.5)', 'unknown arithmetic function `flor/1`', 'did you mean `floor`?'],
  ['X is [1,2]', 'expected a number, but found `[1,2]`', '`sum(List)`'],
  ['X is true', 'expected a number, but found `true`', 'give a number'],
  ['X is max([])', 'expected a list with at least one number, but found `[]`', 'give a list'],
  ['X is log(0)', 'this calculation has no result among the real numbers', 'test its operands'],
  ['X is 0 ** -1', 'this divides by zero', 'test the divisor'],
  ['X is float(10 ** 400)', 'this number is too large for a float', 'smaller numbers'],
  ['nth0(-1, [a], X)', 'expected an integer from 0 up, but found `-1`', 'give an integer'],
  ['char_code(X, 9999999)', 'expected a character or its code, but found `9999999`', 'give a character'],
  ['number_codes(X, [97])', '`a` is no number', 'atom_number'],
  ['aggregate_all(avg(X), true, Y)', expect.stringContaining('but found `avg(_1)`'), '`count`'],
])('%s is refused', (goal, message, hint) => {
  expect(errorOf(`true, ${goal}`)).toEqual({ message, hint: expect.stringContaining(hint), at: goal });
});

it.each([
  ["open('x', read, _)", 'reach files'],
  ['see(x)', 'reach files'],
  ['shell(ls)', 'run programs'],
  ['system(ls)', 'run programs'],
  ['exec(ls, [])', 'run programs'],
  ['socket(internet, stream, _)', 'reach the network'],
  ['halt', 'end the program'],
  ["getenv('HOME', _)", 'reach the environment'],
  ['get_time(_)', 'read the clock'],
  ['random(_)', 'depend on chance'],
])('%s is unknown', (goal, what) => {
  const { message, hint } = errorOf(goal);
  expect(message).toMatch(/^unknown predicate/);
  expect(hint).toContain(`goals cannot ${what}`);
});

it.each([
  ['setval(n, 0), (member(_, [a, b, c]), incval(n), fail ; decval(n), getval(n, N))', ['N = 2']],
  [
    'nb_setval(k, f(1)), nb_getval(k, V), catch(getval(other, _), error(E, _), true)',
    ['V = f(1), E = existence_error(variable,other)'],
  ],
  ['split_string("a, b ,,c", ",", " ", L), join_string(L, "_", S)', ["L = [a,b,'',c], S = a_b__c"]],
  ['string_chars(S, [a, b]), string_codes(S, C), number_chars(N, ["4", "2"])', ['S = ab, C = [97,98], N = 42']],
  ['transpose([[1,2],[3,4]], T), \\+ transpose([[1],[2,3]], _), same_length(T, [_, _])', ['T = [[1,3],[2,4]]']],
  ['variant(f(_A, _B), f(_B, _A)), \\+ variant(f(_A, _A), f(_A, _B))', ['true']],
  ['\\+ unify_with_occurs_check(_X, f(_X)), apply(plus(1), [2, N]), checklist(integer, [N])', ['N = 3']],
  ['max_member(A, [b, c, a]), min_member(B, [b, c, a]), nonmember(d, [A, B])', ['A = c, B = a']],
  ['pairs_keys([a-1], K), pairs_values([a-1], V)', ['K = [a], V = [1]']],
])('%s', (goal, answers) => expect(answersOf(goal)).toEqual(answers));
