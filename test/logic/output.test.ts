import { expect, it } from 'vitest';
import { errorOf, run } from './solve.js';

it.each([
  ["write('a b'), nl, writeq('a b'), print(['A']), writeln(1+2)", "a b\n'a b'['A']1+2\n"],
  ['write(stderr, a), nl(user_error), writeln(output, b), flush(stdout), flush, flush_output', 'a\nb\n'],
  ["format('~w ~a ~d ~q ~s ~s ~2f~~~n', [f('A'), b, 3, 'C', \"d\", [0'e], 1])", "f(A) b 3 'C' d e 1.00~\n"],
  ["format(hello), format('~w', x), format(stderr, '~w', [[y]])", 'hellox[y]'],
  ["format(atom(_A), 'vm~d', [1]), write(_A-_A)", 'vm1-vm1'],
  ['printf("%w %3d|%-3s|%.1f%%%n%b", [a, 7, b, 2.25e1]), printf(output, "%q", \'A\')', "a   7|b  |22.5%\n'A'"],
  ['op(700, xfx, likes), write(likes(a, b))', 'a likes b'],
])('%s', (goal, output) => expect(run(goal)).toMatchObject({ answers: ['true'], output }));

it.each([
  ["format('~w ~w', [a])", 'this format has more directives than values'],
  ["format('~w', [a, b])", 'this format has fewer directives than values'],
  ["format('~20|')", 'unknown directive `~20|`'],
  ["printf('%', [])", 'unknown directive `%`'],
  ["format('~d', [a])", 'expected an integer, but found `a`'],
  ["write('out.txt', a)", "expected a stream, but found `'out.txt'`"],
])('%s is refused', (goal, message) => expect(errorOf(goal).message).toBe(message));

it('counts output against the budget by its length', () => {
  expect(run('write(a)', { maxSteps: 1000 }).output).toBe('a');
  expect(errorOf(`write(${'a'.repeat(1000)})`, { maxSteps: 1000 }).message).toContain('budget');
});
