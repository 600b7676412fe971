import * as v from 'valibot';
import { expect, test } from 'vitest';
import { checkSettings } from '../../src/provider/check-settings.js';

const SECRET = { secret: { env: 'TOKEN' } };
const SCHEMA = {
  url: v.pipe(v.string(), v.url()),
  port: v.optional(v.number()),
  args: v.optional(v.array(v.string())),
  zone: v.optionalAsync(v.customAsync(async (zone) => zone === 'eu', 'No such zone')),
};
const check = (settings) => checkSettings({ url: 'https://example.org', ...settings }, SCHEMA);

test('a secret stands wherever text does, whatever form that text must have', async () => {
  expect(await check({ url: SECRET, args: ['--token', SECRET] })).toEqual([]);
});

test('a secret cannot stand for a number or a list', async () => {
  expect(await check({ port: SECRET, args: SECRET })).toMatchObject([{ path: ['port'] }, { path: ['args'] }]);
});

test('a fault is placed at its value, also by an asynchronous schema', async () => {
  expect(await check({ args: ['a', 1], zone: 'moon' })).toMatchObject([
    { path: ['args', '1'], part: 'value' },
    { path: ['zone'], message: 'setting `zone`: no such zone' },
  ]);
});

test('a required setting is missing, unless it is only misspelt', async () => {
  expect(await checkSettings({}, SCHEMA)).toMatchObject([{ message: 'the setting `url` is missing' }]);
  expect(await checkSettings({ ulr: 'x' }, SCHEMA)).toMatchObject([{ part: 'key', hint: 'did you mean `url`?' }]);
});

test('what every object inherits is no setting', async () => {
  expect(await check({ constructor: 1 })).toMatchObject([{ message: 'unknown setting `constructor`' }]);
});
