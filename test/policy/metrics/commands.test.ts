import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/folders.js';
import { contextOf, readAll, readOne, script } from './read.js';

const printing = (output) => readOne(script('cat output', { directory: folderWith({ output }) }));

test.each([
  ['\uFEFF  42\r\n\r\n', 42],
  ['0', 0],
  ['-0.0', 0],
  ['.5', 0.5],
  ['5.', 5],
  ['+3', 3],
  ['-1.5E-3', -0.0015],
  ['1e3', 1000],
  ['007', 7],
  ['false', false],
  ['True\n', true],
  ['"ok"', 'ok'],
  ['\uFEFF{\r\n "a": [1, null, 1e999], "b": {} }\r\n', { a: [1, null, null], b: {} }],
  ['{"__proto__": 1}', JSON.parse('{"__proto__": 1}')],
])('%j is a value', async (output, value) => {
  expect(await printing(output)).toEqual({ value });
});

test.each([
  ['', /printed nothing/],
  [' \r\n', /printed nothing/],
  ['null', /`null`, which is no value/],
  ['-nan', /no finite number/],
  ['+Inf', /no finite number/],
  ['1e999', /too large/],
  ['0,5', /no comma/],
  ['80%', /no unit/],
  ['0x10', /neither a number nor JSON/],
  ['1 2', /neither a number nor JSON/],
  ['connecting\n42', /`connecting 42`, which has several lines/],
  ['{"a": NaN}', /not one valid JSON value/],
  [Buffer.from('\uFEFF42', 'utf16le'), /UTF-16/],
  ['['.repeat(101) + ']'.repeat(101), /more than 100 levels/],
  ['1'.repeat(2 ** 20 + 1), /more than 1 MiB/],
  [`${'1'.repeat(2 ** 20 - 1)}!`, /^.{1,100}$/],
])('output %# is unknown', async (output, reason) => {
  expect(await printing(output)).toEqual({ unknown: expect.stringMatching(reason) });
});

test('a number from a program that fails is unknown', async () => {
  expect(await readOne(script('echo 0; exit 1'))).toEqual({ unknown: '`sh` exited with 1: 0' });
});

test('a secret is in no value and no reason', async () => {
  const env = { KEY: { secret: { env: 'KEY' } } };
  const metrics = [script('echo "{\\"$KEY\\": [\\"at $KEY\\"]}"', { env }), script('echo bad $KEY', { env })];
  expect(await readAll(metrics, contextOf('/', { KEY: 'hunter2' }))).toEqual([
    { value: { '(secret)': ['at (secret)'] } },
    { unknown: expect.stringContaining('`bad (secret)`') },
  ]);
});

test('identical declarations run once each round, and at most 8 programs at once', async () => {
  const directory = folderWith();
  const metrics = Array.from({ length: 40 }, (_, index) =>
    script(`echo 1 >>log; sleep 0.05; echo ${index % 20}; echo -1 >>log`, { directory }),
  );
  const context = contextOf();
  for (let round = 0; round < 2; round++)
    expect(await readAll(metrics, context)).toEqual(metrics.map((_, index) => ({ value: index % 20 })));
  const changes = readFileSync(join(directory, 'log'), 'utf8').trim().split('\n');
  let running = 0;
  expect(changes).toHaveLength(2 * 2 * 20);
  expect(Math.max(...changes.map((change) => (running += Number(change))))).toBeLessThanOrEqual(8);
});
