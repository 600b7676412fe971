import { describe, expect, test } from 'vitest';
import { local } from '../../../providers/local/index.js';

const problems = (key, value, where = 'vm') =>
  (local.settings[where][key]['~standard'].validate(value).issues ?? []).map((issue) => issue.message);

describe('settings', () => {
  test.each([
    ['command', undefined],
    ['command', ['sleep', 5, '', true]],
    ['env', { PORT: 8080, constructor: 'x' }],
    ['cwd', 'app'],
    ['stopTimeout', 0.5],
  ])('%s accepts %j', (key, value) => {
    expect(problems(key, value)).toEqual([]);
  });

  test.each([
    ['command', 'node server.js', '["node", "server.js"]'],
    ['command', [], 'begin with the program'],
    ['command', [''], 'begin with the program'],
    ['command', ['echo', null], 'each item'],
    ['command', ['echo', 'a\0b'], 'NUL'],
    ['env', ['A=1'], '{ PORT: 8080 }'],
    ['env', { 'A=B': 1 }, 'hold `=`'],
    ['env', { A: [1] }, '`A` in `env`'],
    ['env', { SF_HOST: 'h1' }, 'set by sf'],
    ['cwd', '', 'path of a folder'],
    ['stopTimeout', '10s', 'number of seconds'],
    ['stopTimeout', -1, 'number of seconds'],
  ])('%s refuses %j', (key, value, message) => {
    expect(problems(key, value)).toEqual([expect.stringContaining(message)]);
  });

  test('root must be a path', () => {
    expect(problems('root', ['a'], 'provider')).toEqual(['`root` must be the path of a folder']);
  });
});

const command = ['sleep', 5];

test.each([
  ['migrate', true, { command }, [], 'restart'],
  ['migrate', false, { command }, [], undefined],
  ['migrate', true, {}, [], undefined],
  ['resize', true, { command }, ['env'], undefined],
  ['update', true, { command }, ['command'], 'restart'],
  ['update', true, { command }, ['env'], 'restart'],
  ['update', true, { command }, ['cwd'], 'restart'],
  ['update', true, {}, ['command'], 'restart'],
  ['update', true, {}, ['env'], undefined],
  ['update', true, { command }, ['stopTimeout'], undefined],
  ['update', true, { command }, [], undefined],
  ['update', false, { command }, ['command'], undefined],
])(
  'disruption of %s (running: %s, settings: %j, changed: %j) is %s',
  (action, running, settings, changed, expected) => {
    expect(local.disruption({ action, running, settings, changed })).toBe(expected);
  },
);
