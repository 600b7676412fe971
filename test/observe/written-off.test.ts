import { describe, expect, test } from 'vitest';
import { REPAIRS } from '../../src/apply/index.js';
import { encodeMark, markFor } from '../../src/fleet/index.js';
import { observe, stateFrom, writtenOff } from '../../src/observe/index.js';
import { Connections, Secrets } from '../../src/provider/index.js';
import { replay } from '../../src/state/replay.js';
import { chooseEvacuees } from '../../src/workspace/evacuation.js';
import { proposePlan } from '../../src/workspace/planning.js';
import { brief, fleetOf } from '../support/planning.js';

const HOST = { cpu: 16, memory: 16384 };
const SIZE = { cpu: 1, memory: 1024, resources: {} };
const fleet = fleetOf({ hosts: { h1: HOST, h2: HOST, h3: HOST }, vms: { a: { cpu: 1, memory: 1024 } } });
const model = { fleet, locate: () => undefined, definitions: new Map([['local', {}]]) };
const mark = encodeMark(markFor(fleet.name, fleet.vms.get('a')));
const HOUR_MS = 3_600_000;

const on = (host) => ({ host, size: SIZE, protect: false, dependsOn: [] });
const step = (action, host, more = {}) => {
  const failed = { event: 'failed', error: 'cut short', unsure: true, time: new Date().toISOString() };
  return { step: 's1', action, vm: 'a', host, sighting: on(host), ...failed, ...more };
};
const stateWith = (last, unfinished = [], fenced = []) => ({
  hosts: ['h1', 'h2', 'h3'],
  vms: new Map(last ? [['a', on(last)]] : []),
  unfinished,
  stale: fenced.map((host) => ({ vm: 'a', host })),
});
const fence = (state, host) => replay(writtenOff(state, host, ['a']), []);

/** Each host is `down`, or has the VM `running` or `stopped`, or is empty. */
async function look(state, hosts) {
  const provider = {
    observe({ host: { name } }) {
      if (hosts[name] === 'down') throw new Error('no route');
      return { vms: hosts[name] ? { a: { ...SIZE, mark, running: hosts[name] === 'running' } } : {} };
    },
  };
  const connections = new Connections(fleet, '/', new Map([['local', { open: () => provider }]]), new Secrets('/', {}));
  const patience = { observeMs: 60_000, stepMs: HOUR_MS / 2, effectMs: 0, retries: 0 };
  const snapshot = await observe(fleet, state, { connections, patience, metrics: false, assumeEmpty: [] });
  const plan = (some) => proposePlan(model, some, { timeLimitSeconds: 60 });
  const next = stateFrom(fleet, snapshot, state);
  return {
    snapshot,
    next,
    evacuation: (dead) => chooseEvacuees(model, snapshot, dead, plan),
    at: snapshot.vms.get('a')?.host,
    stale: snapshot.stale.map(({ host }) => host),
    doubled: snapshot.doubled.length > 0,
    removals: REPAIRS[0](snapshot).map(({ host }) => host),
    steps: brief((await plan(snapshot)).outcome),
    kept: next.stale.map(({ host }) => host),
  };
}

describe('a VM that is written off', () => {
  test('is created elsewhere, and stays written off however often state is saved', async () => {
    const overrides = [{ path: ['x'], value: 1, was: 0, policy: 'p', time: '' }];
    const { next } = await look(fence(fence({ ...stateWith('h1'), overrides }, 'h1'), 'h1'), { h1: 'down' });
    expect(next.overrides).toBe(overrides);
    expect(await look(next, { h1: 'down' })).toMatchObject({ steps: ['create a h2'], kept: ['h1'] });
  });

  test.each([
    ['its create', stateWith(undefined, [step('create', 'h1')]), 'h2'],
    ['its resize', stateWith('h1', [step('resize', 'h1', { event: 'begin' })]), 'h2'],
    ['its migration from there', stateWith('h1', [step('migrate', 'h3', { from: 'h1' })]), 'h3'],
    ['its migration to there', stateWith('h3', [step('migrate', 'h1', { from: 'h3' })]), 'h3'],
  ])('in the middle of %s is created where it cannot be doubled', async (_, state, host) => {
    expect((await (await look(state, { h1: 'down' })).evacuation(['h1'])).vms.get('h1')).toEqual(['a']);
    expect((await look(fence(state, 'h1'), { h1: 'down' })).steps).toEqual([`create a ${host}`]);
  });

  test.each([
    ['h1', 'h2'],
    ['h2', 'h1'],
  ])('on %s, as it migrated between two dead hosts, waits until %s is fenced too', async (first, second) => {
    const [state, hosts] = [stateWith('h1', [step('migrate', 'h2', { from: 'h1' })]), { h1: 'down', h2: 'down' }];
    expect((await (await look(state, hosts)).evacuation(['h1'])).vms.size).toBe(0);
    const half = await look(fence(state, first), hosts);
    expect(half).toMatchObject({ at: second, steps: [] });
    for (const between of [half.next, fence(state, first)])
      expect(await look(fence(between, second), hosts)).toMatchObject({
        steps: ['create a h3'],
        kept: [first, second],
      });
  });
});

test('a VM with half a copy on a live host is not chosen', async () => {
  const seen = await look(stateWith('h1', [step('migrate', 'h2', { from: 'h1' })]), { h1: 'down', h2: 'stopped' });
  expect((await seen.evacuation(['h1'])).left[0].why).toContain('`h2` has a stopped copy');
});

describe.each(['running', 'stopped'])('a %s copy on a fenced host', (copy) => {
  const seen = (last, unfinished, hosts = {}) => look(stateWith(last, unfinished, ['h1']), { h1: copy, ...hosts });
  const STALE = { stale: ['h1'], doubled: false, kept: ['h1'] };

  test.each([
    ['runs', 'h2', 'running'],
    ['has stopped', 'h2', 'stopped'],
    ['was made by a run that left no record', undefined, 'running'],
  ])('is removed if the VM %s elsewhere', async (_, last, survivor) => {
    expect(await seen(last, [], { h2: survivor })).toMatchObject({ ...STALE, at: 'h2', removals: ['h1'] });
  });

  test.each([
    ['was last seen on a silent host', 'h2', [], { h2: 'down' }, []],
    ['was being created on a silent host', undefined, [step('create', 'h2', { unsure: false })], { h2: 'down' }, []],
    ['may have been moved to a silent host', 'h2', [], { h3: 'down' }, []],
    ['may yet be created', undefined, [step('create', 'h3')], {}, ['create a h3']],
  ])('is neither used nor removed if the VM %s', async (_, last, unfinished, hosts, steps) => {
    expect(await seen(last, unfinished, hosts)).toMatchObject({ ...STALE, removals: [], steps });
  });

  test.each([
    ['was never created elsewhere', undefined, []],
    ['could not be created elsewhere', undefined, [step('create', 'h2', { unsure: false })]],
    ['is gone from every other host', 'h2', []],
  ])('is the VM again if that %s', async (_, last, unfinished) => {
    const steps = copy === 'running' ? [] : ['update a h1'];
    expect(await seen(last, unfinished)).toMatchObject({ at: 'h1', stale: [], kept: [], steps });
  });

  test('outlasts an old doubt only if it runs', async () => {
    const old = step('create', 'h2', { time: new Date(Date.now() - HOUR_MS).toISOString() });
    expect((await seen(undefined, [old])).at).toBe(copy === 'running' ? 'h1' : undefined);
  });

  test('is not stale once the journal has the VM on its way back there', async () => {
    const back = await seen('h2', [step('migrate', 'h1', { from: 'h2' })], { h2: 'running' });
    expect(back).toMatchObject({ stale: [], removals: [], doubled: true, kept: [] });
  });

  test('does not hide, while it is being removed, that the VM may have been moved', async () => {
    const removal = step('delete', 'h1', { sighting: undefined });
    expect(await seen('h2', [removal], { h3: 'down' })).toMatchObject({ ...STALE, steps: [] });
  });
});

test('of two copies and no VM, the one that runs is the VM, or else the later one', async () => {
  const state = stateWith(undefined, [], ['h2', 'h1']);
  expect(await look(state, { h1: 'stopped', h2: 'stopped' })).toMatchObject({
    at: 'h1',
    removals: ['h2'],
    kept: ['h2'],
  });
  expect(await look(state, { h1: 'stopped', h2: 'running' })).toMatchObject({
    at: 'h2',
    removals: ['h1'],
    kept: ['h1'],
  });
});

test('an entry goes when its host answers without the copy, and not because the host has left the model', async () => {
  expect((await look(stateWith('h2', [], ['h1', 'h9']), { h2: 'running' })).kept).toEqual(['h9']);
});
