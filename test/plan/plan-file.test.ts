import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodePlan, encodePlan } from '../../src/plan/file/format.js';
import { pack, unpack } from '../../src/plan/file/packing.js';
import { fleetOf, planFor, snapshotOf } from '../support/planning.js';

const throughJson = (value) => unpack(JSON.parse(JSON.stringify(pack(value))));

test('any plain data comes back as it was, whatever its keys', () => {
  const key = fc.oneof(fc.string(), fc.constantFrom('$map', '$shared', '$object', '$number', '__proto__'));
  const { value } = fc.letrec((tie) => {
    const entries = fc.array(fc.tuple(key, tie('value')), { maxLength: 4 });
    return {
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(fc.string({ unit: 'binary' }), fc.integer(), fc.constantFrom(null, true, 0.1, Infinity, NaN)),
        tie('value').map((twice) => [twice, twice]),
        entries.map((some) => new Map(some)),
        entries.map(Object.fromEntries),
      ),
    };
  });
  fc.assert(
    fc.property(value, (data) => void expect(throughJson(data)).toEqual(data)),
    { seed: 1, numRuns: 500 },
  );
});

test('what cannot be saved is an error, and is not dropped', () => {
  expect(() => pack({ hosts: new Set(['h']) })).toThrow('a Set cannot be saved');
  expect(() => pack({ locate: () => 1 })).toThrow('a function cannot be saved');
});

async function savedFor(model, running, hosts) {
  const fleet = fleetOf(model);
  const place = { folder: { absolute: '/shop', relative: '.' }, file: 'fleet.yaml' };
  const heading = { id: 'one', savedAt: 'now', model: place, state: { is: 'default' } };
  return { ...heading, fleet, snapshot: snapshotOf(fleet, running, hosts), plan: await planFor(model, running, hosts) };
}

test('a plan comes back whole, and what the members of a counted name share is written once', async () => {
  const settings = { script: 'echo hello; '.repeat(100) };
  const saved = await savedFor(
    {
      hosts: { h: { count: 2, cpu: 50, memory: '50GiB' } },
      vms: { web: { count: 40, cpu: 1, memory: 1024, settings } },
    },
    { web0: 'h0' },
    { h1: { foreign: [{ name: 'legacy', cpu: 1, memory: 1 }] } },
  );
  const text = encodePlan(saved);
  expect(text.split(settings.script)).toHaveLength(2);
  expect(decodePlan({ path: 'a.plan', text })).toEqual(saved);
});

test("outputs and providers' errors are left out", async () => {
  const saved = await savedFor(
    { hosts: { h: { count: 2, cpu: 4, memory: '4GiB' } }, vms: { db: { cpu: 1, memory: 1024 } } },
    { db: { host: 'h0', outputs: { password: 'hunter2' } } },
    { h1: { reachable: false, error: 'hunter2 was refused' } },
  );
  expect(encodePlan(saved)).not.toContain('hunter2');
});
