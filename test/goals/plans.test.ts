import { describe, expect, test } from 'vitest';
import { rulesBrokenNow, verify } from '../../src/plan/index.js';
import { failureOf } from '../model/documents.js';
import { brief, fleetOf, planFor, snapshotOf } from '../support/planning.js';

const VM = { cpu: 1, memory: 1024 };
const rule = (vms, goals, more = {}) => ({ type: 'constraint', vms, goals, ...more });
const numbered = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const host = (labels, cpu = 4) => ({ cpu, memory: 65_536, labels });

describe('words', () => {
  const hosts = { h0: host({ rack: 'us-east', db: 'no', os: '1.5' }), 'h-1': host({ rack: 'db', db: 7, fast: true }) };
  const vms = { db: VM, 'web-1': VM };

  test.each([
    'web-1 eq h-1, db neq web-1',
    "'web-1' eq 'h-1', db \\== 'web-1'",
    "host('web-1', H), label(H, db, 7), label(db, rack, us-east)",
    "label('web-1', rack, db), label(db, db, no)",
    "label(web-1, db, '7'), label(db, fast, false, false)",
    'label(db, os, 1.5), web-1 @< db',
    'findall(H, label(H, rack, _), [web-1, db])',
    'forall(label(H, fast, true), (H neq db, H eq web-1))',
    'vms = [h-1, h0]',
    'hosts = [A, B], label(A, fast, true), \\+ label(B, fast, _)',
    'label(main, rack, rack), label(web-1, key, N), N * ratio > 10',
  ])('%s', async (goals) => {
    const values = { main: { vm: 'db' }, rack: 'us-east', key: 'db', ratio: 1.5 };
    const plan = await planFor({ hosts, vms, rules: { r: rule(['web-1', 'db'], goals, { values }) } });
    expect(Object.fromEntries(plan.placement)).toEqual({ db: 'h0', 'web-1': 'h-1' });
  });
});

describe('a fault in the goals is an error, and no proof', () => {
  test.each([
    ['label(a, rack, R), R > 1', /rule `r`: expected a number/],
    ['throw(oops)', /rule `r`: this goal threw `oops`/],
    ['X gt 3, a neq h1', /rule `r`: `X` has no value and no finite range/],
    ['member(V, [nobody]), host(V, _)', /rule `r`: expected a VM that the rule lists/],
  ])('%s', async (goals, message) => {
    const model = {
      hosts: { h0: host({ rack: 'x' }), h1: host({ rack: 'y' }) },
      vms: { a: VM },
      rules: { r: rule(['a'], goals) },
    };
    expect(await failureOf(() => planFor(model))).toEqual([expect.stringMatching(message)]);
  });
});

describe('on four floors', () => {
  const hosts = Object.fromEntries(numbered(4, (floor) => [`h${floor}`, host({ floor })]));
  const model = (goals, more = {}) => ({
    hosts,
    vms: { a: VM, b: VM, c: VM },
    rules: { r: rule(['a', 'b', 'c'], goals, more) },
  });
  const STAIRS = 'labels(vms, floor, [A, B, C]), B eq A + 1, C eq B + 1';
  const SILENT = { h0: { reachable: false } };

  test('the steps say whether they mend the rule or keep it', async () => {
    const mended = await planFor(model(STAIRS), { a: 'h0', b: 'h1', c: 'h3' });
    expect(mended.steps.map(({ because }) => because)).toEqual(['mends rule r']);
    const drained = { ...model(STAIRS), hosts: { ...hosts, h0: { ...hosts.h0, maintenance: true } } };
    const kept = await planFor(drained, { a: 'h0', b: 'h1', c: 'h2' });
    expect(kept.steps.map(({ because }) => because)).toEqual(['h0 is in maintenance', 'keeps rule r', 'keeps rule r']);
  });

  test('a soft rule that cannot hold gives way, and moves nothing', async () => {
    const plan = await planFor(model('label(a, floor, 9)', { priority: 'low' }), { a: 'h0', b: 'h0', c: 'h0' });
    expect(plan).toMatchObject({ status: 'optimal', steps: [] });
    expect(plan.broken).toEqual([
      { rule: 'r', priority: 'low', because: 'no choice of hosts for a, b and c meets the goals of r' },
    ]);
  });

  test('a VM on an unreachable host counts where it is', async () => {
    const plan = await planFor(model(STAIRS), { a: 'h0', b: 'h2', c: 'h3' }, SILENT);
    expect(brief(plan)).toEqual(['migrate b h2>h1', 'migrate c h3>h2']);
  });

  test('what only its own move could mend is excused, and the rest still binds', async () => {
    const plan = await planFor(model('a neq h0, b neq c'), { a: 'h0', b: 'h1', c: 'h1' }, SILENT);
    expect(plan).toMatchObject({ status: 'optimal', score: { migrations: 1 } });
  });

  test('no VM can join it there', async () => {
    const { conflict } = await planFor(model('a eq b'), { a: 'h0', b: 'h1', c: 'h1' }, SILENT);
    expect(conflict).toMatchObject({ rules: ['r'], hosts: ['h0'] });
  });

  test('a VM that waits to be created is left a host that would do', async () => {
    const waiting = { ...model(STAIRS), vms: { a: { ...VM, host: 'h0' }, b: VM, c: VM } };
    const plan = await planFor(waiting, { b: 'h1', c: 'h3' }, SILENT);
    expect([plan.held, plan.score.migrations]).toEqual([['a'], 1]);
  });

  test('a search for the hosts of absent VMs that passes the budget is no fault of the goals', () => {
    const fleet = fleetOf(model('numlist(1, 500, L), sum_list(L, Sum), atomic_list_concat(vms, Sum)'));
    const within = (maxSteps) => ({ ...fleet, rules: new Map([['r', { ...fleet.rules.get('r'), maxSteps }]]) });
    const snapshot = snapshotOf(fleet, { a: 'h0' });
    expect(rulesBrokenNow(fleet, snapshot)).toEqual(['r']);
    expect(rulesBrokenNow(within(5000), snapshot)).toEqual([]);
    expect(() => rulesBrokenNow(within(100), snapshot)).toThrow(/100 steps/);
  });

  test('the verifier runs the goals itself', async () => {
    const running = { a: 'h0', b: 'h1', c: 'h3' };
    const idle = await planFor(model('a neq b'), running);
    const fleet = fleetOf(model(STAIRS));
    expect(verify(fleet, snapshotOf(fleet, running), idle)).toEqual(['rule r is broken at the end']);
    expect(rulesBrokenNow(fleet, snapshotOf(fleet, { b: 'h1', c: 'h2' }))).toEqual([]);
    expect(rulesBrokenNow(fleet, snapshotOf(fleet, { b: 'h0', c: 'h1' }))).toEqual(['r']);
  });
});

describe('among 200 hosts in 10 racks, and 800 VMs', () => {
  const every = (count, step) => numbered(count, (index) => `v${index * step}`);
  const APART = 'labels(vms, rack, Racks), alldifferent(Racks)';
  const plan = (rules, change = undefined) => {
    const hosts = numbered(200, (h) => [`h${h}`, { ...host({ rack: Math.floor(h / 20) }, 5), ...change?.(h) }]);
    const running = numbered(800, (v) => [`v${v}`, `h${Math.floor(v / 4)}`]);
    return planFor(
      { hosts: Object.fromEntries(hosts), vms: { v: { ...VM, count: 800 } }, rules },
      Object.fromEntries(running),
    );
  };
  const optimal = (migrations) => ({ status: 'optimal', score: { migrations } });

  test('the fewest moves are found and proved', async () => {
    expect(await plan({ r: rule(every(10, 80), APART) })).toMatchObject(optimal(0));
    expect(await plan({ r: rule(every(10, 40), APART) })).toMatchObject(optimal(5));
    expect(await plan({ r: rule(every(10, 40), 'forall(member(H, vms), \\+ label(H, rack, 1))') })).toMatchObject(
      optimal(2),
    );
  });

  test('a VM that has to make way is counted', async () => {
    const rules = { r: rule(['v0'], 'label(v0, rack, 5)') };
    expect(await plan(rules, (h) => (h < 150 ? { cpu: 4 } : {}))).toMatchObject(optimal(2));
  });

  test('rules that share a VM are mended together', async () => {
    const near = (vm) => rule(['v0', vm], 'labels(vms, rack, [A, B]), abs(A - B) lte 1');
    const outcome = await plan({ p: near('v600'), q: near('v680'), r: near('v760') });
    expect(outcome).toMatchObject(optimal(1));
    expect(outcome.steps[0].vm).toBe('v0');
  });

  test('a goal that needs all its VMs at once is still met', async () => {
    const outcome = await plan({
      r: rule(every(14, 1), 'labels(vms, rack, All), sort(All, Racks), length(Racks, N), N >= 8'),
    });
    expect(outcome.score.migrations).toBe(7);
  });

  test.each([
    ['by itself', { r: rule(every(11, 40), APART) }, ['r']],
    ['by the order of names', { r: rule(every(3, 1), 'v0 @< v1, v1 @< v2, v2 @< v0') }, ['r']],
    [
      'by a search too long for the first round',
      {
        r: rule(['v0', 'v40'], 'atom_concat(v0, v40, Both), atom_concat(v40, v0, Both)'),
        s: { type: 'separate', groups: [['v0'], ['v40']] },
        idle: { type: 'avoid', vms: ['v0'], hosts: ['h7'] },
      },
      ['r', 's'],
    ],
    [
      'by a passive goal',
      { r: rule(every(3, 40), 'labels(vms, rack, All), sort(All, Racks), length(Racks, 4)') },
      ['r'],
    ],
    [
      'beside a spread',
      { r: rule(every(12, 40), 'v400 eq v440'), s: { type: 'spread', vms: ['v400', 'v440'] } },
      ['r', 's'],
    ],
  ])('a rule is proved impossible %s', async (_, rules, named) => {
    const innocent = { other: rule(['v0', 'v1'], 'v0 neq v1') };
    expect((await plan({ ...rules, ...innocent })).conflict.rules).toEqual(named);
  });

  test('so is one for which a drain leaves too few racks', async () => {
    const { conflict } = await plan({ r: rule(every(10, 80), APART) }, (h) => ({ maintenance: h < 20 }));
    expect([conflict.rules, conflict.hosts]).toEqual([['r'], numbered(20, (h) => `h${h}`)]);
  });
});
