import { setImmediate as settle } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { schedule } from '../../src/apply/schedule.js';

test('a free slot is refilled at once, with a step whose waits have all succeeded', async () => {
  const steps = Object.entries({ a: [], b: [], c: ['a', 'b'], d: [], e: ['d'] }).map(([id, after]) => ({ id, after }));
  const running = new Map();
  const end = async (id, succeeded) => {
    running.get(id)(succeeded);
    running.delete(id);
    await settle();
    return [...running.keys()];
  };
  const all = schedule(steps, ({ id }) => new Promise((resolve) => running.set(id, resolve)), {
    parallel: 2,
    stop: new AbortController().signal,
  });
  expect([...running.keys()]).toEqual(['a', 'b']);
  expect(await end('a', true)).toEqual(['b', 'd']);
  expect(await end('d', false)).toEqual(['b']);
  expect(await end('b', true)).toEqual(['c']);
  expect(await end('c', true)).toEqual([]);
  await all;
});
