import { describe, expect, test } from 'vitest';
import { brief, planFor } from '../support/planning.js';

const size = (cpu, gib = cpu, more = {}) => ({ cpu, memory: gib * 1024, ...more });

describe('among equal placements', () => {
  const model = {
    hosts: { a: size(8), b: size(8), c: size(8) },
    vms: { x: size(4), y: size(2), z: size(1), new: size(1) },
  };
  const running = { x: 'b', y: 'a', z: 'c' };

  test('the less loaded host wins', async () => {
    expect(brief(await planFor(model, running))).toEqual(['create new c']);
  });

  test('the fuller host wins under `pack`', async () => {
    expect(brief(await planFor({ ...model, strategy: 'pack' }, running))).toEqual(['create new b']);
  });
});

test('an overfull host loses the fewest VMs, and then the least memory', async () => {
  const vms = { heavy: size(3, 9), light: size(3, 4), tiny: size(1, 1, { count: 3 }) };
  const running = { heavy: 'a', light: 'a', tiny0: 'a', tiny1: 'a', tiny2: 'a' };
  expect(brief(await planFor({ hosts: { a: size(6, 64), b: size(64) }, vms }, running))).toEqual(['migrate light a>b']);
});

test('a delete or a shrink makes room before any move does', async () => {
  const model = { hosts: { a: size(8), b: size(2) }, vms: { shrunk: size(2), new: size(6) } };
  const plan = await planFor(model, { shrunk: { host: 'a', ...size(4) }, old: { host: 'a', ...size(3) } });
  expect(brief(plan)).toEqual(['delete old a', 'resize shrunk a', 'create new a']);
  expect(plan.steps[2].after).toEqual(['s1', 's2']);
});

test('a VM moves to make room for one that fits nowhere else, and says so', async () => {
  const model = { hosts: { a: size(8), b: size(8) }, vms: { x: size(3), y: size(4), new: size(7) } };
  const plan = await planFor(model, { x: 'a', y: 'b' });
  expect(brief(plan)).toEqual(['migrate x a>b', 'create new a']);
  expect(plan).toMatchObject({ status: 'optimal', steps: [{ because: 'makes room for new' }, { after: ['s1'] }] });
});

test('room is capacity less reserve, times overcommit, in any dimension', async () => {
  const host = size(4, 64, { reserve: { cpu: 1 }, overcommit: { cpu: 3 }, resources: { gpu: 2 } });
  const fits = async (cpu, gpu) =>
    (await planFor({ hosts: { host }, vms: { vm: size(cpu, 1, { resources: { gpu } }) } })).status;
  expect([await fits(9, 2), await fits(9.5, 2), await fits(9, 3)]).toEqual(['optimal', 'infeasible', 'infeasible']);
});

test('fractions of a core add up', async () => {
  expect((await planFor({ hosts: { a: size(0.3, 8) }, vms: { vm: size(0.1, 1, { count: 3 }) } })).status).toBe(
    'optimal',
  );
});

test("a VM runs only on its provider's hosts", async () => {
  const model = {
    providers: { one: { type: 'local' }, two: { type: 'local' } },
    hosts: { a: size(64, 64, { provider: 'one' }), b: size(2, 2, { provider: 'two' }) },
    vms: { vm: size(1, 1, { count: 2, provider: 'two' }) },
  };
  expect(brief(await planFor(model))).toEqual(['create vm0 b', 'create vm1 b']);
});

test('foreign VMs count for isolate and limit', async () => {
  const hosts = { a: size(64), b: size(2) };
  const foreign = { a: { foreign: [{ name: 'legacy', ...size(1) }] } };
  for (const rule of [
    { type: 'isolate', vms: ['vm'] },
    { type: 'limit', hosts: ['a'], max: 1 },
  ])
    expect(brief(await planFor({ hosts, vms: { vm: size(1) }, rules: { rule } }, { vm: 'a' }, foreign))).toEqual([
      'migrate vm a>b',
    ]);
});

test('a VM on an unreachable host stays as it is, and still counts for rules', async () => {
  const model = {
    hosts: {
      a: size(8, 8, { maintenance: true, labels: { rack: 'x' } }),
      b: size(8, 8, { labels: { rack: 'x' } }),
      c: size(1, 1, { labels: { rack: 'y' } }),
    },
    vms: { stuck: size(2), twin: size(1) },
    rules: { apart: { type: 'spread', vms: ['stuck', 'twin'], across: 'rack' } },
  };
  const plan = await planFor(model, { stuck: { host: 'a', ...size(1) }, twin: 'b' }, { a: { reachable: false } });
  expect(brief(plan)).toEqual(['migrate twin b>c']);
  expect(plan.held).toEqual(['stuck']);
});

test('one higher rule outweighs any number of lower ones, which give way with a reason', async () => {
  const pin = (host, priority) => ({ type: 'pin', vms: ['vm'], hosts: [host], priority });
  const rules = { strong: pin('b', 'medium'), weak0: pin('a', 'low'), weak1: pin('a', 'low') };
  const plan = await planFor(
    { hosts: { a: size(8), b: size(8), spare: size(8, 8, { count: 500 }) }, vms: { vm: size(1) }, rules },
    { vm: 'a' },
  );
  expect(brief(plan)).toEqual(['migrate vm a>b']);
  expect(plan.status).toBe('optimal');
  expect(plan.broken).toEqual(
    ['weak0', 'weak1'].map((rule) => ({ rule, priority: 'low', because: 'it conflicts with rule strong' })),
  );
});

test('where the nearest placement deadlocks, another is taken', async () => {
  // Swapping `a` and `small` has no safe order; moving both of the others has.
  const model = {
    hosts: { h1: size(6), h2: size(8), h3: size(2), h4: size(2), off: size(1, 1, { count: 600, maintenance: true }) },
    vms: { a: size(4, 4, { host: 'h2' }), small: size(4, 3), x: size(2), y: size(2) },
  };
  const plan = await planFor(model, { a: 'h1', small: 'h2', x: 'h2', y: 'h2' });
  expect(plan.steps.map((step) => step.vm).sort()).toEqual(['a', 'x', 'y']);
});

test('a resource may be counted in bytes', async () => {
  const disk = (petabytes, cpu) => size(cpu, cpu, { resources: { disk: petabytes * 1e15 } });
  const model = { hosts: { a: disk(9, 8), b: disk(9, 8) }, vms: { x: disk(3, 1), y: disk(4, 2), new: disk(8, 1) } };
  expect(await planFor(model, { x: 'a', y: 'b' })).toMatchObject({ status: 'optimal', score: { migrations: 1 } });
});
