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
