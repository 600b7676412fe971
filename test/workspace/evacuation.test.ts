import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Failure } from '../../src/diagnostics/index.js';
import { chooseEvacuees } from '../../src/workspace/evacuation.js';
import { proposePlan } from '../../src/workspace/planning.js';
import { brief, fleetOf, snapshotOf } from '../support/planning.js';

const SMALL = { cpu: 1, memory: 1024 };
const HOST = { cpu: 16, memory: 16384 };
const HOSTS = { h1: HOST, h2: HOST, h3: HOST };
const DOWN = { reachable: false };
const range = (count) => [...Array(count).keys()];
const allOn = (host, names) => Object.fromEntries(names.map((name) => [name, host]));

/** Also checks that, with the chosen VMs written off, there is a plan that creates each and spares the dead hosts. */
async function choose(declared, running, { hosts = { h1: DOWN }, dead = ['h1'], disruption, through } = {}) {
  const fleet = fleetOf({ hosts: HOSTS, ...declared });
  const model = { fleet, locate: () => undefined, definitions: new Map([['local', { disruption }]]) };
  const snapshot = snapshotOf(fleet, running, hosts);
  const plan = (some) => proposePlan(model, some, { timeLimitSeconds: 60 });
  let solves = 0;
  const { vms, left } = await chooseEvacuees(model, snapshot, dead, (some) => {
    solves++;
    return through ? through(some, plan) : plan(some);
  });
  const chosen = [...new Set([...vms.values()].flat())];
  let steps = [];
  if (chosen.length > 0) {
    const { outcome } = await plan({
      ...snapshot,
      vms: new Map([...snapshot.vms].filter(([vm]) => !chosen.includes(vm))),
    });
    steps = brief(outcome);
    for (const vm of chosen) expect(steps.filter((step) => step.startsWith(`create ${vm} `))).toHaveLength(1);
    for (const host of dead) expect(steps.join(' ')).not.toContain(host);
  }
  return {
    vms: Object.fromEntries(vms),
    left: Object.fromEntries(left.map(({ vm, why }) => [vm, why])),
    solves,
    steps,
  };
}

test('what must not or cannot be made anew stays, and the rest takes one solve', async () => {
  const vms = {
    free: SMALL,
    repinned: { ...SMALL, host: 'h2' },
    guarded: { ...SMALL, protect: true },
    lifted: SMALL,
    fixed: { ...SMALL, movable: false },
    pinned: { ...SMALL, host: 'h1' },
    well: SMALL,
  };
  const running = { ...allOn('h1', Object.keys(vms)), well: 'h2', old: { host: 'h1', ...SMALL } };
  expect(await choose({ vms }, { ...running, lifted: { host: 'h1', protect: true } })).toMatchObject({
    vms: { h1: ['free', 'repinned'] },
    left: {
      guarded: 'it is protected',
      lifted: 'it is protected',
      fixed: 'it is not movable',
      pinned: 'it is pinned to `h1`',
      old: 'it is not in the model',
    },
    solves: 1,
  });
});

test('a host that answers, or whose provider is at fault, is not worth a fence', async () => {
  expect(await choose({ vms: { a: SMALL } }, { a: 'h1' }, { hosts: {} })).toEqual({
    vms: {},
    left: {},
    solves: 0,
    steps: [],
  });
  const { left } = await choose(
    { vms: { a: SMALL } },
    { a: 'h1' },
    { hosts: { h1: { ...DOWN, providerFailed: true } } },
  );
  expect(left.a).toContain('the provider itself has failed');
});

test('nothing is chosen while a host that was never seen may have it', async () => {
  const hosts = { h1: DOWN, h2: { ...DOWN, neverSeen: true } };
  const { vms, left } = await choose({ vms: { a: SMALL } }, { a: 'h1' }, { hosts });
  expect([vms, left]).toEqual([{}, { a: '`a` would have to wait for an unreachable host' }]);
});

describe('if not all fit', () => {
  const spread = { type: 'spread', vms: ['web'] };

  test('a required spread keeps only its own member', async () => {
    const model = { vms: { web: { ...SMALL, count: 3 }, a: SMALL, z: SMALL }, rules: { spread } };
    const { vms, left, solves } = await choose(model, { web0: 'h1', web1: 'h2', web2: 'h3', a: 'h1', z: 'h1' });
    expect([vms, Object.keys(left), solves]).toEqual([{ h1: ['a', 'z'] }, ['web0'], 3]);
    expect(left.web0).toContain('`spread`');
  });

  test('of two dead hosts, the one whose VM has no place is not fenced', async () => {
    const model = { hosts: { ...HOSTS, h4: HOST }, vms: { web: { ...SMALL, count: 3 } }, rules: { spread } };
    const options = { hosts: { h1: DOWN, h2: DOWN }, dead: ['h1', 'h2'] };
    const { vms, left } = await choose(model, { web0: 'h1', web1: 'h2', web2: 'h3' }, options);
    expect([Object.keys(vms).length, Object.keys(left).length]).toEqual([1, 1]);
  });

  test('the smallest go first, into room that only the provider reports', async () => {
    const vms = { big: { cpu: 1, memory: 4096 }, small: { ...SMALL, count: 3 } };
    const hosts = { h1: DOWN, h2: { capacity: { cpu: 8, memory: 4096, resources: {} } } };
    const running = allOn('h1', ['big', 'small0', 'small1', 'small2']);
    const chosen = await choose({ hosts: { h1: {}, h2: {} }, vms }, running, { hosts });
    expect([chosen.vms, Object.keys(chosen.left)]).toEqual([{ h1: ['small0', 'small1', 'small2'] }, ['big']]);
  });

  test('colocated VMs go or stay together', async () => {
    const vms = { a: SMALL, b: SMALL, c: SMALL, d: { ...SMALL, protect: true }, huge: { cpu: 1, memory: 32768 } };
    const rules = { ab: { type: 'colocate', vms: ['a', 'b'] }, cd: { type: 'colocate', vms: ['c', 'd'] } };
    expect((await choose({ vms, rules }, allOn('h1', Object.keys(vms)))).vms).toEqual({ h1: ['a', 'b'] });
  });

  test('a hundred conflicts take a bounded number of solves, and the other VMs still go', async () => {
    const pairs = range(100).map((n) => [`s${n}`, `t${n}`]);
    const vms = Object.fromEntries([...pairs.flat(), ...range(100).map((n) => `s${n}x`)].map((vm) => [vm, SMALL]));
    const rules = Object.fromEntries(pairs.map((pair) => [pair[0], { type: 'spread', vms: pair }]));
    const running = Object.fromEntries(Object.keys(vms).map((vm) => [vm, vm.startsWith('s') ? 'h1' : 'h2']));
    const large = { cpu: 999, memory: 999_999 };
    const chosen = await choose({ hosts: { h1: large, h2: large }, vms, rules }, running);
    expect(chosen.solves).toBeLessThanOrEqual(64);
    expect(chosen.vms.h1).toHaveLength(100);
  });
});

describe('late values', () => {
  const takes = (vm) => ({ ...SMALL, settings: { env: { DB: { lazy: { host: vm } } } } });

  test('a VM goes with the one whose host it takes, and a survivor is told', async () => {
    const model = { vms: { app: takes('db'), db: SMALL, web: takes('db') } };
    const { vms, steps } = await choose(model, { app: 'h1', db: 'h1', web: { host: 'h2', fingerprint: {} } });
    expect(vms).toEqual({ h1: ['app', 'db'] });
    expect(steps).toContain('update web h2');
  });

  test('a VM stays with the one whose host it takes, but not with one that it only depends on', async () => {
    const vms = { app: takes('db'), db: { ...SMALL, protect: true }, job: { ...SMALL, dependsOn: ['db', 'app'] } };
    const chosen = await choose({ vms }, allOn('h1', Object.keys(vms)));
    expect([chosen.vms, chosen.left.app]).toEqual([
      { h1: ['job'] },
      '`app` would have to wait for an unreachable host',
    ]);
  });

  test('a VM stays if its move would replace a protected one', async () => {
    const vms = { db: SMALL, other: SMALL, web: { ...takes('db'), protect: true } };
    const running = { db: 'h1', other: 'h1', web: { host: 'h2', protect: true, fingerprint: {} } };
    const chosen = await choose({ vms }, running, { disruption: () => 'replace' });
    expect([chosen.vms, chosen.left.db]).toEqual([{ h1: ['other'] }, expect.stringContaining('`web` is protected')]);
  });
});

test('a VM that may be on either of two dead hosts needs both fenced', async () => {
  const [model, running, hosts] = [
    { vms: { a: SMALL } },
    { a: { host: 'h1', mayBeOn: ['h2'] } },
    { h1: DOWN, h2: DOWN },
  ];
  expect((await choose(model, running, { hosts })).left.a).toContain('may be on `h2`');
  expect((await choose(model, running, { hosts, dead: ['h1', 'h2'] })).vms).toEqual({ h1: ['a'], h2: ['a'] });
});

test('a planner that fails or runs out of time chooses nothing, and a fault in it is not hidden', async () => {
  const [model, running] = [
    { vms: { a: { ...SMALL, count: 16 } } },
    allOn(
      'h1',
      range(16).map((n) => `a${n}`),
    ),
  ];
  const failing = await choose(model, running, { through: () => Promise.reject(Failure.of('no luck')) });
  expect([failing.vms, failing.left.a3]).toEqual([{}, 'no plan can be made: no luck']);
  const slow = await choose(model, running, { through: async () => ({ outcome: { status: 'unknown', message: '' } }) });
  expect([slow.vms, slow.solves]).toEqual([{}, 8]);
  await expect(choose(model, running, { through: () => Promise.reject(new Error('bug')) })).rejects.toThrow('bug');
});

test('in random fleets, every stranded VM is either created elsewhere or left with a reason', async () => {
  const names = range(7).map((n) => `v${n}`);
  const vm = fc.record({
    memory: fc.constantFrom(1024, 4096, 8192),
    on: fc.constantFrom('h1', 'h1', 'h2', 'h3', 'h4'),
    protect: fc.constantFrom(false, false, false, true),
  });
  const rule = fc.record({
    type: fc.constantFrom('spread', 'colocate', 'isolate'),
    vms: fc.subarray(names, { minLength: 2, maxLength: 3 }),
  });
  const fleets = fc.tuple(fc.array(vm, { minLength: 7, maxLength: 7 }), fc.array(rule, { maxLength: 2 }), fc.boolean());
  const check = async ([some, rules, both]) => {
    const dead = both ? ['h1', 'h2'] : ['h1'];
    const vms = Object.fromEntries(some.map(({ memory, protect }, n) => [names[n], { cpu: 1, memory, protect }]));
    const model = {
      hosts: { ...HOSTS, h4: HOST },
      vms,
      rules: Object.fromEntries(rules.map((one, n) => [`r${n}`, one])),
    };
    const running = Object.fromEntries(some.map(({ on }, n) => [names[n], on]));
    const chosen = await choose(model, running, { hosts: allOn(DOWN, dead), dead });
    const told = [...Object.values(chosen.vms).flat(), ...Object.keys(chosen.left)];
    expect(told.sort()).toEqual(names.filter((name) => dead.includes(running[name])));
  };
  await fc.assert(fc.asyncProperty(fleets, check), { seed: 7, numRuns: 60 });
});
