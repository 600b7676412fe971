import { describe, expect, test, vi } from 'vitest';
import { range } from '../../src/collections/index.js';
import { verify } from '../../src/plan/index.js';
import { proposeBalance } from '../../src/workspace/balancing.js';
import { balancerOf, fleetUsing } from '../support/balancing.js';
import { brief } from '../support/planning.js';

/** The moves, or why there are none. */
async function outcomeOf(world, policy, options) {
  const { proposal, why } = await world.balance(policy, options);
  return why ?? brief(proposal.outcome).map((step) => step.replace('migrate ', ''));
}

const moves = (use, more, policy, options) => outcomeOf(fleetUsing(use, more), policy, options);
const each = (prefix, count, value) => Object.fromEntries(range(count).map((at) => [`${prefix}${at}`, value(at)]));
const exec = (disruption) => ({ type: 'exec', settings: { command: ['true'], disruption } });
const rule = (one) => ({ rules: { r: one } });

test('a move comes with its figures, passes the verifier, and leaves the next plan empty', async () => {
  const world = fleetUsing({ h1: { a: 50, b: 30 }, h2: { c: 10 } });
  const { proposal, summary } = await world.balance();
  expect(proposal.outcome.steps).toMatchObject([
    { id: 's1', vm: 'b', to: 'h2', reason: 'balance', because: 'gains 30 points of cpu: h1 80% → 50%, h2 10% → 40%' },
  ]);
  expect(summary).toBe('move b to h2, to even out cpu: h1 80% → 50% and h2 10% → 40%');
  expect(verify(world.model.fleet, world.snapshot, proposal.outcome)).toEqual([]);
  world.follow(proposal.outcome);
  expect((await world.plan()).steps).toEqual([]);
  expect(await outcomeOf(world)).toContain('h1 is at 50% cpu, and no move gains 10 points');
});

describe('a move is judged by the load after it', () => {
  test('one that only shifts the hotspot is refused', async () => {
    expect(await moves({ h1: { a: 90 }, h2: {} }, {}, { minGain: 0 })).toBe(
      'h1 is at 90% cpu, and no move gains anything (a: would only shift the hotspot)',
    );
  });

  test('hosts that are nearly even are left alone', async () => {
    expect(await moves({ h1: { a: 50, b: 4 }, h2: { c: 45 } })).toBe(
      'no host is more than 10 points of cpu above another',
    );
  });

  test('one that gains little is refused', async () => {
    const use = { h1: { a: 81, b: 9 }, h2: { c: 5 } };
    expect(await moves(use)).toBe(
      'h1 is at 90% cpu, and no move gains 10 points (b: too little gain in 4 moves; a: would only shift the hotspot)',
    );
    expect(await moves(use, {}, { minGain: 9 })).toEqual(['b h1>h2']);
  });

  test('a small idle host is no better than a large busy one', async () => {
    const hosts = { small: { cpu: 40 }, large: { cpu: 400 } };
    expect(await moves({ h1: { a: 45, b: 45 }, small: {}, large: { c: 80 } }, { hosts })).toEqual(['a h1>large']);
  });

  test("what the host uses beside the fleet's VMs stays there", async () => {
    const { summary } = await fleetUsing(
      { h1: { a: 20 }, h2: {} },
      { reports: { h1: { metrics: { cpu: 70 } } } },
    ).balance();
    expect(summary).toContain('h1 70% → 50% and h2 0% → 20%');
  });

  test('memory is evened out like cpu', async () => {
    const using = (memory) => ({ metrics: { memory } });
    const seen = { a: using(30_000), b: using(20_000), c: using(1000) };
    expect(await moves({ h1: { a: 0, b: 0 }, h2: { c: 0 } }, { seen }, { resource: 'memory' })).toEqual(['b h1>h2']);
  });
});

describe('the fewest moves', () => {
  test('one good move beats two small ones', async () => {
    expect(await moves({ h1: { a: 50, b: 15, c: 15, d: 25 }, h2: { e: 50 } })).toEqual(['d h1>h2']);
  });

  test('small VMs gain together what none gains alone', async () => {
    const world = fleetUsing({ h1: each('v', 20, () => 4), h2: {} });
    const { steps } = (await world.balance()).proposal.outcome;
    expect(steps).toHaveLength(3);
    expect(steps[0].because).toBe('with 2 other moves, gains 12 points of cpu: h1 80% → 68%, h2 0% → 12%');
    expect(await outcomeOf(world, { maxMoves: 2 })).toContain('too little gain in 2 moves');
  });

  test('among equal gains, less memory moves', async () => {
    expect(await moves({ h1: { a: 40.2, b: 40 }, h2: {} }, { vms: { b: { memory: 8192 } } })).toEqual(['a h1>h2']);
    expect(await moves({ h1: { a: 40.2, b: 40 }, h2: {} }, { vms: { a: { memory: 8192 } } })).toEqual(['b h1>h2']);
  });

  test('a host is left alone once it is down to the threshold', async () => {
    const use = { h1: { a: 30, b: 30, c: 30 }, h2: {}, h3: {} };
    expect(await moves(use)).toEqual(['a h1>h2', 'b h1>h3']);
    expect(await moves(use, {}, { threshold: 60 })).toEqual(['a h1>h2']);
    expect(await moves(use, {}, { threshold: 90 })).toBe('no host is above 90% cpu');
  });
});

describe('several hot hosts', () => {
  const use = { h1: { a: 45, b: 45 }, h2: { c: 45, d: 45 }, h3: {}, h4: {} };

  test('equally hot ones are all relieved, onto different hosts', async () => {
    expect(await moves(use)).toEqual(['a h1>h3', 'c h2>h4']);
  });

  test('one that cannot be relieved does not block the next', async () => {
    expect(await moves({ ...use, h1: { a: 99 } })).toEqual(['c h2>h3']);
  });

  test('`maxMoves` and the budget both cap the moves', async () => {
    expect(await moves(use, {}, { maxMoves: 1 })).toEqual(['a h1>h3']);
    expect(await moves(use, {}, {}, { mostMoves: 1 })).toEqual(['a h1>h3']);
    expect(await moves(use, {}, {}, { mostMoves: 0 })).toContain('budget');
  });

  test('two members of a spread do not take the same free rack', async () => {
    const racks = { h1: 'x', h2: 'y', h3: 'z', h4: 'z' };
    const hosts = Object.fromEntries(Object.entries(racks).map(([host, rack]) => [host, { labels: { rack } }]));
    const more = { hosts, ...rule({ type: 'spread', vms: ['a', 'c'], across: 'rack', priority: 'low' }) };
    expect(await moves(use, more)).toEqual(['a h1>h3', 'd h2>h4']);
  });
});

describe('what keeps a VM where it is', () => {
  // Only `a` is worth moving.
  const use = { h1: { a: 30, big: 65 }, h2: { c: 25 } };
  const stranger = (name) => ({ reports: { h2: { metrics: { cpu: 25 }, foreign: [{ name, cpu: 1, memory: 1024 }] } } });

  test('nothing, by default', async () => {
    expect(await moves(use)).toEqual(['a h1>h2']);
  });

  test.each([
    ['pinned', { vms: { a: { host: 'h1' } } }],
    ['not movable', { vms: { a: { movable: false } } }],
    ['load not known', { seen: { a: { metrics: {} } }, reports: { h1: { metrics: { cpu: 95 } } } }],
    ["not among the policy's VMs", {}, { vms: ['big', 'c'] }],
    ['moved within the last hour', {}, {}, { resting: new Set(['a']) }],
    ['a migration would replace it', { providers: { lab: exec({ migrate: 'replace' }) } }],
    ['another step is due', { seen: { a: { cpu: 2 } } }],
    ['another step is due', { seen: { a: { unfinished: 'no disk' } } }],
    ['another step is due', { seen: { a: { fingerprint: { image: 'old' } } } }],
    ['a move may change the settings of c', { vms: { c: { settings: { env: { A: { lazy: { host: 'a' } } } } } } }],
    ['kept from cooler hosts by lack of room', { hosts: { h2: { memory: 2047 } } }],
    [
      'kept from cooler hosts by lack of room',
      { hosts: { h1: { resources: { gpu: 1 } } }, vms: { a: { resources: { gpu: 1 } } } },
    ],
    ['kept from cooler hosts by a namesake', stranger('a')],
    [
      'kept from cooler hosts by memory in use',
      { seen: { a: { metrics: { cpu: 30, memory: 1000 } } }, reports: { h2: { metrics: { memory: 65_000 } } } },
    ],
    [
      'kept from cooler hosts by another provider',
      {
        providers: { one: exec(), two: exec() },
        hosts: { h1: { provider: 'one' }, h2: { provider: 'two' } },
        vms: { a: { provider: 'one' }, big: { provider: 'one' }, c: { provider: 'two' } },
      },
    ],
    ['kept from cooler hosts by rule r', { ...stranger('legacy'), ...rule({ type: 'limit', hosts: ['h2'], max: 2 }) }],
  ])('%s', async (why, more, policy, options) => {
    expect(await moves(use, more, policy, options)).toContain(`a: ${why}`);
  });

  test('its provider refuses, by the facts of the VM', async () => {
    const world = fleetUsing(use, { seen: { a: { facts: { device: 'gpu' } } } });
    world.model.definitions = new Map([['local', { refusal: ({ facts }) => facts.device && { message: 'tied' } }]]);
    expect(await outcomeOf(world)).toContain('a: its provider refuses to migrate it');
  });

  const RULES = [
    { type: 'spread', vms: ['a', 'c'] },
    { type: 'pin', vms: ['a'], hosts: ['h1'] },
    { type: 'avoid', vms: ['a'], hosts: ['h2'] },
    { type: 'isolate', vms: ['c'] },
    { type: 'separate', groups: [['a'], ['c']] },
    { type: 'limit', hosts: ['h2'], max: 1 },
    { type: 'constraint', vms: ['a', 'c'], goals: 'a neq c' },
  ];

  test.each(RULES.flatMap((one) => ['required', 'low'].map((priority) => ({ ...one, priority }))))(
    'a $priority $type',
    async (one) => {
      expect(await moves(use, rule(one))).toContain('a: kept from cooler hosts by rule r');
      expect(
        await moves({ ...use, h3: { d: 40 } }, rule({ ...one, ...(one.type === 'pin' && { hosts: ['h1', 'h3'] }) })),
      ).toContain('a h1>h3');
    },
  );

  test('a restart does not, and the step shows it', async () => {
    const { proposal } = await fleetUsing(use, { providers: { lab: exec({ migrate: 'restart' }) } }).balance();
    expect(proposal.outcome.steps).toMatchObject([{ vm: 'a', disruption: 'restart' }]);
  });
});

test.each([
  ['is in maintenance', { hosts: { h2: { maintenance: true } } }],
  ['is unreachable', { reports: { h2: { reachable: false } } }],
  ['has an unknown load', { reports: { h2: { foreign: [{ name: 'legacy', cpu: 1, memory: 1024 }] } } }],
  ["is not the policy's", {}, { hosts: ['h1', 'h3'] }],
])('a host that %s is no target', async (_, more, policy) => {
  expect(await moves({ h1: { a: 45, b: 45 }, h2: {}, h3: { c: 20 } }, more, policy)).toEqual(['a h1>h3']);
});

test('colocated VMs move together or not at all', async () => {
  const use = { h1: { a: 20, b: 20, big: 55 }, h2: { c: 35 } };
  const together = rule({ type: 'colocate', vms: ['a', 'b'], priority: 'low' });
  expect(await moves(use, together)).toEqual(['a h1>h2', 'b h1>h2']);
  expect(await moves(use, together, { maxMoves: 1 })).toContain('a+b: too little gain in 1 move');
  expect(await moves(use, together, {}, { resting: new Set(['b']) })).toContain('a+b: moved within the last hour');
});

test('a soft rule that is broken already stays in the report, and blocks no other VM', async () => {
  const vms = { big: { host: 'h1' } };
  const avoid = rule({ type: 'avoid', vms: ['big'], hosts: ['h1'], priority: 'high' });
  const { outcome } = (await fleetUsing({ h1: { a: 30, big: 60 }, h2: {} }, { vms, ...avoid }).balance()).proposal;
  expect(brief(outcome)).toEqual(['migrate a h1>h2']);
  expect(outcome.broken).toEqual([{ rule: 'r', priority: 'high', because: 'it was broken before these moves' }]);
});

test('a VM on an unreachable host still counts for its rules', async () => {
  const hosts = { h1: { labels: { rack: 'x' } }, h2: { labels: { rack: 'y' } }, h3: { labels: { rack: 'y' } } };
  const more = {
    hosts,
    reports: { h3: { reachable: false } },
    ...rule({ type: 'spread', vms: ['a', 'c'], across: 'rack' }),
  };
  expect(await moves({ h1: { a: 45, b: 45 }, h2: {}, h3: { c: 1 } }, more)).toEqual(['b h1>h2']);
});

describe('steps that are held back', () => {
  const use = { h1: { a: 45, b: 45 }, h2: { old: 0 } };
  const undeclared = (memory) => ({ vms: { old: null }, seen: { old: { cpu: 1, memory } } });

  test('a delete is left out', async () => {
    const { outcome } = (await fleetUsing(use, undeclared(1024)).balance()).proposal;
    expect(outcome.steps).toMatchObject([{ id: 's1', action: 'migrate', vm: 'a', after: [] }]);
  });

  test('the room that it would free is not counted on', async () => {
    expect(await moves(use, undeclared(65_000))).toContain('lack of room');
  });

  test('a replacement is left out', async () => {
    const more = { providers: { lab: exec({ resize: 'replace' }) }, seen: { old: { cpu: 2 } } };
    expect(await moves(use, more)).toEqual(['a h1>h2']);
    const world = fleetUsing(use, more);
    expect(verify(world.model.fleet, world.snapshot, (await world.balance()).verified)).toEqual([]);
  });

  test('any other step comes first', async () => {
    expect(await moves(use, { seen: { old: { running: false } } })).toBe('another step comes first: update old');
  });
});

test('goals are run for each kind of host, so one far down the list is found', async () => {
  const use = { hot: { a: 45, b: 45 }, ...each('h', 400, () => ({})) };
  const hosts = { hot: { labels: { disk: 'ssd' } }, h399: { labels: { disk: 'ssd' } } };
  const onSsd = rule({ type: 'constraint', vms: ['a', 'b'], goals: 'label(a, disk, ssd), label(b, disk, ssd)' });
  expect(await moves(use, { hosts, ...onSsd })).toEqual(['a hot>h399']);
});

test('the search for one host is bounded, and the next is still relieved', async () => {
  // Any one of them fits the only target, and ten are needed.
  const use = { h1: each('v', 90, () => 1), h2: {} };
  const more = { hosts: { h1: { memory: 90 * 1024 } }, ...rule({ type: 'limit', hosts: ['h2'], max: 9 }) };
  expect(await moves(use, more, { maxMoves: 50 })).toContain('too many combinations to try');
  expect(await moves({ ...use, h3: { a: 42, b: 42 } }, more, { maxMoves: 50 })).toEqual(['a h3>h2']);
});

test('with no move to make, a large fleet starts no solver', async () => {
  const use = each('h', 500, (host) => each(`v${host}x`, 6, () => (host % 2 ? 15 : 1)));
  const hosts = each('h', 500, () => ({ memory: 6 * 1024 }));
  const world = fleetUsing(use, { hosts });
  // The options are read only to start it.
  const onProgress = vi.fn();
  const options = Object.defineProperty({ mostMoves: 60, resting: new Set() }, 'onProgress', { get: onProgress });
  const { why } = await proposeBalance(world.model, world.snapshot, balancerOf(), options);
  expect(why).toMatch(/^h1 is at 90% cpu, .*lack of room\); nor can 249 other hosts be relieved$/);
  expect(onProgress).not.toHaveBeenCalled();
});
