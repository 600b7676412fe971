// Fleets far too large for the exact solver to take whole.
import { expect, test } from 'vitest';
import * as families from '../../bench/placement/families.js';
import { planFor } from '../support/planning.js';

const size = (cpu, more = {}) => ({ cpu, memory: cpu * 1024, ...more });
const each = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)));
const racked = (count, perRack, cpu, more = () => ({})) =>
  each(count, (i) => [`h${i}`, size(cpu, { labels: { rack: `r${Math.floor(i / perRack)}` }, ...more(i) })]);

function depthOf({ steps }) {
  const depths = new Map();
  for (const { id, after } of steps) depths.set(id, 1 + Math.max(0, ...after.map((one) => depths.get(one))));
  return Math.max(0, ...depths.values());
}

const generated = ['steady', 'drained', 'fresh', 'packed', 'swapped', 'contested'].flatMap((family) =>
  [12, 300].map((hosts) => [family, hosts]),
);

test.each(generated)('a %s fleet of %i hosts gets a plan that is proved best', async (family, hosts) => {
  const { model, running } = families[family](hosts, 1);
  expect((await planFor(model, running)).status).toBe('optimal');
});

test('the order of keys changes nothing in a plan that takes search', async () => {
  const { model, running } = families.packed(100, 2);
  const reversed = (record) => Object.fromEntries(Object.entries(record).reverse());
  const other = { hosts: reversed(model.hosts), vms: reversed(model.vms), rules: reversed(model.rules) };
  expect(await planFor(other, running)).toEqual(await planFor(model, running));
});

test('VMs that fit nowhere have room made for them by the fewest moves, which is proved', async () => {
  const model = {
    hosts: { h: size(16, { count: 400 }) },
    vms: { app: size(3, { count: 1600 }), big: size(10, { count: 20 }) },
  };
  const plan = await planFor(
    model,
    each(1600, (i) => [`app${i}`, `h${i % 400}`]),
  );
  expect(plan).toMatchObject({ status: 'optimal', score: { migrations: 40 } });
  expect(depthOf(plan)).toBe(2);
});

test('a VM to isolate goes to the host that is cheapest to clear', async () => {
  const running = { ...each(3992, (i) => [`app${i}`, `h${i >> 3}`]), few0: 'h499', few1: 'h499', vault: 'h0' };
  const model = {
    hosts: { h: size(16, { count: 500 }) },
    vms: { app: size(1, { count: 3992 }), few: size(1, { count: 2 }), vault: size(1) },
    rules: { alone: { type: 'isolate', vms: ['vault'] } },
  };
  expect(await planFor(model, running)).toMatchObject({ status: 'optimal', score: { migrations: 3 } });
});

test('faults that overlap are mended by the fewest moves, which the exact solver proves for them alone', async () => {
  // Five VMs on a host, each to be apart from the next in a ring: three must leave, and simple counts say two.
  const rules = each(250, (i) => [`r${i}`, { type: 'spread', vms: [`app${i}`, `app${i - (i % 5) + ((i + 1) % 5)}`] }]);
  const model = { hosts: { h: size(16, { count: 400 }) }, vms: { app: size(1, { count: 2000 }) }, rules };
  const running = each(2000, (i) => [`app${i}`, `h${Math.floor(i / 5)}`]);
  expect(await planFor(model, running)).toMatchObject({ status: 'optimal', score: { migrations: 150 } });
});

test('on full hosts, each new VM waits for one delete only', async () => {
  const running = each(800, (i) => [`old${i}`, { host: `h${i % 4}`, ...size(1) }]);
  const plan = await planFor({ hosts: { h: size(200, { count: 4 }) }, vms: { new: size(1, { count: 800 }) } }, running);
  const waits = plan.steps.filter(({ action }) => action === 'create').flatMap(({ after }) => after);
  expect([waits.length, new Set(waits).size]).toEqual([800, 800]);
});

test('a shrink and a delete make room before anything is moved', async () => {
  const running = { ...each(600, (i) => [`app${i}`, `h${i >> 1}`]), old: { host: 'h300', ...size(8) } };
  const model = {
    hosts: { h: size(8, { count: 302 }) },
    vms: { app: size(3, { count: 600 }), shrunk: size(1), added: size(7, { count: 2 }) },
  };
  const plan = await planFor(model, { ...running, shrunk: { host: 'h301', ...size(8) } });
  expect(plan.steps.map(({ action, after }) => [action, after.length])).toEqual([
    ['delete', 0],
    ['resize', 0],
    ['create', 1],
    ['create', 1],
  ]);
});

const crowd = each(1200, (i) => [`app${i}`, `h${2 + (i >> 2)}`]);
const swapAmong = (appSize, more) => ({
  hosts: { h: size(16, { count: 302 }) },
  vms: { app: size(appSize, { count: 1200, ...more }), a: size(9, { host: 'h1' }), b: size(9, { host: 'h0' }) },
});

test('where no host is spare for a swap, one is cleared', async () => {
  const plan = await planFor(swapAmong(2.5), { ...crowd, a: 'h0', b: 'h1' });
  expect(plan.steps.map(({ vm }) => vm.replace(/\d+$/, ''))).toEqual(['app', 'app', 'a', 'b', 'a']);
});

test('where none can be cleared, it is proved that there is no safe order', async () => {
  const { status, conflict } = await planFor(swapAmong(2.5, { movable: false }), { ...crowd, a: 'h0', b: 'h1' });
  expect(status).toBe('infeasible');
  expect(conflict).toMatchObject({ vms: ['a', 'b'], message: expect.stringContaining('no safe order') });
});

test('hundreds of soft rules give way in strict priority, each with its reason', async () => {
  const rules = {
    ...each(300, (i) => [`apart${i}`, { type: 'spread', vms: [`a${i}`, `b${i}`], across: 'rack', priority: 'high' }]),
    ...each(300, (i) => [
      `near${i}`,
      { type: 'colocate', vms: [`a${i}`, `b${i}`], within: 'rack', priority: 'medium' },
    ]),
    ...each(300, (i) => [`with${i}`, { type: 'colocate', vms: [`a${i}`, `b${i}`], priority: 'medium' }]),
  };
  const vms = { a: size(1, { count: 300 }), b: size(1, { count: 300 }) };
  const plan = await planFor({ hosts: racked(200, 10, 16), vms, rules });
  expect(plan).toMatchObject({ status: 'optimal', score: { high: 0, medium: 600 } });
  for (const { rule, because } of plan.broken) expect(because).toBe(`it conflicts with rule apart${rule.slice(4)}`);
});

test('of soft rules that compete for room, as many as fit are kept', async () => {
  const rules = each(30, (i) => [`alone${i}`, { type: 'isolate', vms: [`vip${i}`], priority: i < 5 ? 'high' : 'low' }]);
  const vms = { vip: size(1, { count: 30 }), app: size(1, { count: 6220 }) };
  const plan = await planFor({ hosts: { h: size(16, { count: 400 }) }, vms, rules });
  expect(plan.score).toMatchObject({ high: 0, low: 20 });
  expect(plan.broken[0].because).toContain('isolation takes at least 11 hosts');
});

test('a conflict among racks that takes the exact solver is found among a thousand hosts', async () => {
  const pair = (type, vms, label) => ({ type, vms, ...label });
  const { conflict } = await planFor({
    hosts: racked(1000, 2, 16),
    vms: { crowd: size(1, { count: 3000 }), a: size(1), b: size(1), c: size(1) },
    rules: {
      rack: pair('colocate', ['a', 'b', 'c'], { within: 'rack' }),
      ab: pair('spread', ['a', 'b']),
      ac: pair('spread', ['a', 'c']),
      bc: pair('spread', ['b', 'c']),
      innocent: { type: 'avoid', vms: ['a'], hosts: ['h9'] },
    },
  });
  expect(conflict).toMatchObject({ rules: ['ab', 'ac', 'bc', 'rack'], vms: ['a', 'b', 'c'] });
  expect(conflict.wayOut).not.toContain('not proved');
});

test('a zone that is too small for its share of the replicas is named', async () => {
  const hosts = each(402, (i) => [`h${i}`, size(16, { labels: { zone: i < 2 ? 'small' : `z${i % 2}` } })]);
  const vms = each(9, (i) => [`db${i}-`, size(4, { count: 3 })]);
  const rules = each(9, (i) => [`r${i}`, { type: 'spread', vms: [`db${i}-`], across: 'zone' }]);
  expect((await planFor({ hosts, vms, rules })).conflict.message).toBe(
    'spreading over 3 zones puts at least 9 VMs in `small`; they need 36 cpu, and the 2 usable hosts there have room for 32 cpu',
  );
});

test('a rule is not blamed where the hosts are too small without it', async () => {
  const model = {
    hosts: racked(30, 15, 16),
    vms: { db: size(1, { count: 3 }), app: size(1, { count: 500 }) },
    rules: { apart: { type: 'spread', vms: ['db'], across: 'rack' } },
  };
  expect((await planFor(model)).conflict).toMatchObject({ rules: [], message: expect.stringContaining('503 cpu') });
});

test('two tenants that share every host are parted by moving half of each', async () => {
  const running = { ...each(400, (i) => [`a${i}`, `h${i >> 2}`]), ...each(400, (i) => [`b${i}`, `h${i >> 2}`]) };
  const model = {
    hosts: { h: size(16, { count: 110 }) },
    vms: { a: size(1, { count: 400 }), b: size(1, { count: 400 }) },
    rules: { tenants: { type: 'separate', groups: [['a'], ['b']] } },
  };
  expect(await planFor(model, running)).toMatchObject({ status: 'optimal', score: { migrations: 400 } });
});

test('groups that each need most of a rack get one each', async () => {
  const vms = { free: size(1, { count: 600 }), ...each(100, (i) => [`g${i}-`, size(1, { count: 9 })]) };
  const rules = each(100, (i) => [`r${i}`, { type: 'colocate', vms: [`g${i}-`], within: 'rack' }]);
  expect((await planFor({ hosts: racked(400, 4, 4), vms, rules })).status).toBe('optimal');
});

const noTime = { secondsLeft: () => 0 };
const apart = { type: 'spread', vms: ['db'], across: 'rack' };

test.each([
  [
    'replicas that are confined to too few racks',
    { db: size(1, { count: 5 }) },
    { apart, near: { type: 'pin', vms: ['db0', 'db1', 'db2'], where: { rack: ['r0', 'r1'] } } },
    '`apart` needs 3 racks for `db0`, `db1` and `db2`, and only 2 have a usable host',
  ],
  [
    'a group that no rack has room for',
    { db: size(10, { count: 7 }) },
    { near: { type: 'colocate', vms: ['db'], within: 'rack' } },
    'must share a rack and need 70 cpu, but the best rack has room for 64 cpu',
  ],
  [
    'a group that no rack has hosts enough for',
    { db: size(1, { count: 5 }) },
    { near: { type: 'colocate', vms: ['db'], within: 'rack' }, apart: { type: 'spread', vms: ['db'] } },
    '`apart` needs 5 hosts for them and the best rack has 4 that they can use',
  ],
  [
    'large VMs that leave too little beside them',
    { big: size(10, { count: 990 }), mid: size(7, { count: 30 }) },
    {},
    'the 990 largest VMs each leave less than 7 cpu of a host, 30 other VMs need at least 7 cpu each',
  ],
  [
    'too little memory on the hosts that have a gpu',
    { ml: { cpu: 1, memory: 4096, count: 50, resources: { gpu: 1 } } },
    {},
    'the 50 VMs with gpu need 200 GiB, and the 10 usable hosts with gpu have room for 160 GiB',
  ],
  [
    'groups that each need more than half a rack',
    each(251, (i) => [`g${i}-`, size(11, { count: 3 })]),
    each(251, (i) => [`r${i}`, { type: 'colocate', vms: [`g${i}-`], within: 'rack' }]),
    '251 groups need at least 33 cpu each, and the 250 racks have room for only 250 of that size',
  ],
  [
    'tenants that need more hosts than there are',
    { a: size(4, { count: 1997 }), b: size(4, { count: 2001 }) },
    { tenants: { type: 'separate', groups: [['a'], ['b']] } },
    'the groups of `tenants` need 500 and 501 hosts of their own, which makes 1001, and only 1000 are usable',
  ],
])('%s is refused by counting alone', async (_, vms, rules, words) => {
  const hosts = racked(1000, 4, 16, (i) => (i < 10 ? { resources: { gpu: 8 } } : {}));
  const { conflict } = await planFor({ hosts, vms, rules }, {}, {}, noTime);
  expect(conflict.message).toContain(words);
});
