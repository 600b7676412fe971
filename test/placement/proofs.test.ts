import { expect, test } from 'vitest';
import { planFor } from '../support/planning.js';

const size = (cpu, more = {}) => ({ cpu, memory: cpu * 1024, ...more });

test.each([
  [
    'a VM larger than any host',
    { h: size(8, { count: 3 }) },
    { big: size(9) },
    '`big` needs 9 cpu, and no host has room for more than 8 cpu',
  ],
  [
    'too little room in all',
    { h: size(8, { count: 3 }) },
    { vm: size(1, { count: 25 }) },
    'the 25 VMs need 25 cpu, and the 3 usable hosts have room for 24 cpu',
  ],
  [
    'room in pieces too small',
    { h: size(8, { count: 300 }) },
    { vm: size(5, { count: 301 }) },
    '301 VMs need at least 5 cpu each, and the 300 usable hosts have room for only 300 of that size; the 2400 cpu that there is in all is too scattered',
  ],
])('%s is refused with the figures', async (_, hosts, vms, message) => {
  expect(await planFor({ hosts, vms })).toMatchObject({ status: 'infeasible', conflict: { rules: [], message } });
});

test('more replicas than racks names the rule and the host in maintenance', async () => {
  const rack = (name, more) => size(8, { labels: { rack: name }, ...more });
  const { conflict } = await planFor({
    hosts: { a: rack('a', { count: 2 }), b: rack('b'), c: rack('c', { maintenance: true }) },
    vms: { db: size(1, { count: 3 }) },
    rules: { apart: { type: 'spread', vms: ['db'], across: 'rack' }, also: { type: 'spread', vms: ['db'] } },
  });
  expect(conflict).toMatchObject({ rules: ['apart'], hosts: ['c'] });
  expect(conflict.message).toBe('`apart` needs 3 racks and only 2 have a usable host; rack `c` is in maintenance');
});

test('a conflict that counting cannot see is found among thousands of innocent VMs', async () => {
  const { status, conflict } = await planFor({
    hosts: { h: size(16, { count: 200 }) },
    vms: { crowd: size(1, { count: 2000 }), a: size(1), b: size(1), c: size(1) },
    rules: {
      two: { type: 'pin', vms: ['a', 'b', 'c'], hosts: ['h3', 'h4'] },
      apart: { type: 'spread', vms: ['b', 'c'] },
      away: { type: 'separate', groups: [['a'], ['b', 'c']] },
      innocent: { type: 'avoid', vms: ['a'], hosts: ['h9'] },
    },
  });
  expect(status).toBe('infeasible');
  expect(conflict).toMatchObject({ rules: ['apart', 'away', 'two'], vms: ['a', 'b', 'c'] });
});

test('with no time left, an impossible model that needs search is unknown, not infeasible', async () => {
  const model = { hosts: { h: size(10, { count: 2 }) }, vms: { a: size(7), b: size(7), c: size(2, { count: 3 }) } };
  expect((await planFor(model)).status).toBe('infeasible');
  expect((await planFor(model, {}, {}, { secondsLeft: () => 0 })).status).toBe('unknown');
});

test('a plan that is not proved best is feasible, and its progress shows the gap', async () => {
  const model = { hosts: { h: size(8, { count: 2 }) }, vms: { x: size(3), y: size(4), new: size(7) } };
  const reports = [];
  const timeEndsAtFirstPlan = {
    report: (progress) => reports.push(progress),
    secondsLeft: () => (reports.at(-1)?.best ? 0 : 60),
  };
  const gap = { bound: { migrations: 0 } };
  expect(await planFor(model, { x: 'h0', y: 'h1' }, {}, timeEndsAtFirstPlan)).toMatchObject({
    status: 'feasible',
    ...gap,
  });
  expect(reports.at(-1)).toMatchObject({ best: { migrations: 1 }, ...gap });
});

test('a large first placement stops when time is up', async () => {
  const model = { hosts: { h: size(16, { count: 300 }) }, vms: { vm: size(1, { count: 3000 }) } };
  expect((await planFor(model, {}, {}, { secondsLeft: () => 0 })).status).toBe('unknown');
});

test('amounts that fit to one part in millions mislead no proof', async () => {
  const disk = (amount, more) => size(1, { resources: { disk: amount }, ...more });
  const model = {
    hosts: { h0: size(16, { resources: { disk: 79_999_999 } }), h1: size(16, { resources: { disk: 109_999_999 } }) },
    vms: {
      a: disk(20_000_000, { host: 'h0' }),
      b: size(1),
      c: disk(20_000_001),
      d: disk(19_999_999),
      e: disk(19_999_999),
      f: disk(20_000_001),
    },
    rules: {
      apart: { type: 'separate', priority: 'medium', groups: [['c'], ['d']] },
      alone: { type: 'isolate', priority: 'low', vms: ['b', 'f'] },
    },
  };
  expect((await planFor(model, { d: 'h1' })).score).toEqual({ high: 0, medium: 0, low: 1, migrations: 0 });
});

test('a program on which the exact solver fails at first is still solved', async () => {
  const vm = (cpu, memory, more) => ({ cpu, memory, ...more });
  const model = {
    hosts: { h: vm(6, 6, { count: 4 }) },
    vms: { v0: vm(4, 3), v1: vm(1, 4), v2: vm(4, 2), v3: vm(2, 4), v4: vm(1, 1, { host: 'h1' }), v5: vm(2, 1) },
    rules: {
      r1: { type: 'isolate', vms: ['v1', 'v2', 'v3'] },
      r3: { type: 'avoid', priority: 'low', vms: ['v3', 'v5'], hosts: ['h2'] },
      r4: { type: 'isolate', priority: 'low', vms: ['v3', 'v5'] },
      r5: { type: 'avoid', priority: 'low', vms: ['v0'], hosts: ['h2', 'h3'] },
    },
  };
  const plan = await planFor(model, { v1: 'h3', v2: 'h1', v3: 'h3', v4: 'h2' });
  expect(plan).toMatchObject({ status: 'optimal', score: { low: 0, migrations: 4 } });
});
