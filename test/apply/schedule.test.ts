import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { schedule } from '../../src/apply/schedule.js';

test('a free slot is refilled at once, with a step whose waits have all succeeded', async () => {
  const steps = Object.entries({ a: [], b: [], c: ['a', 'b'], d: [], e: ['d'] }).map(([id, after]) => ({
    id,
    after,
    host: id,
  }));
  const running = new Map();
  const end = async (id, succeeded) => {
    running.get(id)(succeeded);
    running.delete(id);
    await settle();
    return [...running.keys()];
  };
  const all = schedule(steps, ({ id }) => new Promise((resolve) => running.set(id, resolve)), {
    parallel: 2,
    perHost: 1,
    stop: new AbortController().signal,
  });
  expect([...running.keys()]).toEqual(['a', 'b']);
  expect(await end('a', true)).toEqual(['b', 'd']);
  expect(await end('d', false)).toEqual(['b']);
  expect(await end('b', true)).toEqual(['c']);
  expect(await end('c', true)).toEqual([]);
  await all;
});

test('steps keep to both caps, and no step that could run is left waiting', async () => {
  const host = fc.constantFrom('h1', 'h2', 'h3', 'h4');
  const place = fc.oneof(
    fc.record({ host }),
    fc.record({ action: fc.constant('migrate'), from: host, to: host }).filter(({ from, to }) => from !== to),
  );
  const [caps, choices] = [fc.integer({ min: 1, max: 5 }), fc.infiniteStream(fc.nat())];
  const property = fc.asyncProperty(
    fc.array(place, { maxLength: 30, size: 'max' }),
    caps,
    caps,
    choices,
    async (places, parallel, perHost, choice) => {
      const steps = places.map((where, id) => ({ ...where, id, after: [] }));
      const [waiting, running] = [new Set(steps), new Map()];
      const run = (step) => new Promise((resolve) => waiting.delete(step) && running.set(step, resolve));
      const all = schedule(steps, run, { parallel, perHost, stop: new AbortController().signal });
      const hostsOf = ({ host, from, to }) => (host ? [host] : [from, to]);
      const load = (name) => [...running.keys()].filter((step) => hostsOf(step).includes(name)).length;
      while (running.size > 0) {
        expect(running.size).toBeLessThanOrEqual(parallel);
        expect(Math.max(...steps.flatMap(hostsOf).map(load))).toBeLessThanOrEqual(perHost);
        if (running.size < parallel)
          expect([...waiting].filter((step) => hostsOf(step).every((name) => load(name) < perHost))).toEqual([]);
        const [step, end] = [...running][choice.next().value % running.size];
        running.delete(step);
        end(true);
        await settle();
      }
      await all;
      expect(waiting.size).toBe(0);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
