import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { withAnswers } from '../../src/commands/shared/answers.js';
import { languageOptions } from '../../src/commands/shared/flags.js';
import { modelFor } from '../../src/commands/shared/model.js';
import { NeedsAnswers } from '../../src/language/constraints/form.js';
import { project } from '../support/project.js';
import { fakeForm } from '../ui/fake-form.js';
import { pipe, terminal, visible } from '../ui/fake-terminal.js';

describe('--set', () => {
  test('splits at the first equals sign, and may be repeated alike', () => {
    const { answers } = languageOptions({ set: ['a:b=x=y', 'c=', 'a:b=x=y'] });
    expect(Object.fromEntries(answers)).toEqual({ 'a:b': 'x=y', c: '' });
  });

  test.each([
    [['a'], '`--set a` does not give a path a value'],
    [['=1'], '`--set =1` does not give a path a value'],
    [['a=1', 'a=2'], '`--set` gives `a` both `1` and `2`'],
  ])('refuses %j', (set, message) => {
    expect(() => languageOptions({ set })).toThrow(message);
  });

  test('is refused for a model that cannot have user variables', async () => {
    const { path } = project({ 'fleet.yaml': { name: 'shop', hosts: { h1: { cpu: 1, memory: '1GiB' } }, vms: {} } });
    await expect(modelFor(path('fleet.yaml'), { set: ['a=1'] })).rejects.toThrow('fleet.yaml cannot have any');
  });
});

describe('withAnswers', () => {
  /** Types the next keys each time that a form starts to listen. */
  function user(...keys) {
    vi.stubEnv('CI', undefined);
    vi.stubEnv('CONTINUOUS_INTEGRATION', undefined);
    const streams = { ...terminal(), stdout: pipe().stdout };
    streams.stdin.on('newListener', (event) => event === 'data' && streams.stdin.write(keys.shift()));
    return streams;
  }

  const need = ({ answers }, path, values = ['one', 'two', 'three']) => {
    if (!answers.has(path)) throw new NeedsAnswers(fakeForm({ paths: [path], values }));
  };

  test.each([
    ['stdin is a pipe', { ...terminal(), stdin: pipe().stdin }],
    ['stderr is a pipe', { ...terminal(), stderr: pipe().stderr }],
    ['the terminal is dumb', terminal({ env: { TERM: 'dumb' } })],
    ['it runs in CI', terminal({ env: { CI: 'true' } })],
  ])('does not ask if %s', async (_, streams) => {
    expect(await withAnswers(languageOptions({}), ({ mayAsk }) => mayAsk, streams)).toBe(false);
  });

  test('asks on stderr for each constraint, and says how to repeat the answers', async () => {
    const streams = user('one\r\r', 'two\r\r');
    const evaluate = async (options) => {
      for (const path of ['a', 'b', 'c']) need(options, path);
      return [...options.answers.values()];
    };
    expect(await withAnswers(languageOptions({ set: ['b=2'] }), evaluate, streams)).toEqual(['2', 'one', 'two']);
    expect(visible(streams.stderr)).toBe('To give these answers again: --set b=2 --set a=one --set c=two\n');
    expect(streams.stdout.text).toBe('');
  });

  test.each(["it's $HOME *", "a\n'\\\u001B\u0085"])('quotes %j for a shell', async (value) => {
    const streams = user('\u001B[C\r\r');
    await withAnswers(languageOptions({}), (options) => need(options, 'a', [value, 'b', 'c']), streams);
    const [, word] = /--set (.*)\n$/.exec(visible(streams.stderr));
    expect((await execa('bash', ['-c', `printf %s ${word}`])).stdout).toBe(`a=${value}`);
  });

  test('neither writes, nor asks, nor draws a seed twice, and ends unfinished lines', async () => {
    const [written, ask, seed] = [[], vi.fn(() => 'yes'), vi.fn(() => 7n)];
    const given = { ...languageOptions({}), output: (text) => written.push(text), surroundings: { ask, seed } };
    const evaluate = (options) => {
      options.output('before');
      const drawn = [options.surroundings.ask('sure?'), options.surroundings.seed()];
      need(options, 'a');
      options.output('after');
      return drawn;
    };
    expect(await withAnswers(given, evaluate, user('one\r\r'))).toEqual(['yes', 7n]);
    expect([written.join(''), ask.mock.calls.length, seed.mock.calls.length]).toEqual(['before\nafter\n', 1, 1]);
  });

  test('fails when the form is cancelled', async () => {
    const asking = withAnswers(languageOptions({}), (options) => need(options, 'a'), user('\u0003'));
    await expect(asking).rejects.toThrow('the form for `e` was cancelled');
  });
});
