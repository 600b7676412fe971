import { describe, expect, test } from 'vitest';
import { writtenOff } from '../../src/observe/index.js';
import { chooseEvacuees } from '../../src/workspace/evacuation.js';
import { LiveFleet } from '../../src/workspace/live-fleet.js';
import { openModel } from '../../src/workspace/open.js';
import { proposePlan } from '../../src/workspace/planning.js';
import { stateStoreOf } from '../../src/workspace/state-store.js';
import { Exit } from '../support/hypervisor.js';
import { lab, SMALL } from '../support/lab.js';
import { isAlive, ROOT } from '../support/project.js';

const APPLY = ['apply', '-y', '--effect-timeout', '1s'];
const PATIENCE = { observeMs: 60_000, stepMs: 60_000, effectMs: 1000, retries: 0 };
const TWO_HOSTS = { hosts: 2 };

/** What the daemon does about `h1`, up to the write-off. */
async function fenced(shop) {
  shop.sim.down.add('h1');
  const model = await openModel(shop.folder, {});
  const snapshot = await new LiveFleet(model, { patience: PATIENCE, assumeEmpty: [] }).observe();
  const plan = (some) => proposePlan(model, some, { timeLimitSeconds: 60 });
  const { vms } = await chooseEvacuees(model, snapshot, ['h1'], plan);
  shop.sim.fence('h1');
  const state = await stateStoreOf(model, undefined).lock({ command: 'test', timeoutMs: 0 });
  await state.save(writtenOff(await state.read(), 'h1', vms.get('h1')));
  await state.release();
  shop.sim.calls.length = 0;
  return { ...shop, state: () => stateStoreOf(model, undefined).read() };
}

/** `a` ran on `h1`, and is written off. */
async function lost(more = {}) {
  const shop = await lab({ a: { ...SMALL, host: 'h1' }, ...more }, TWO_HOSTS);
  await shop.ok(...APPLY);
  shop.declare({ a: SMALL, ...more });
  return fenced(shop);
}

/** `a` runs on `h2`, and `h1` is back with a copy that runs. */
async function returned() {
  const shop = await lost();
  await shop.ok(...APPLY);
  shop.sim.revive('h1', { autostart: true });
  shop.sim.calls.length = 0;
  return shop;
}

async function expectSettled(shop, host) {
  const { stale, vms, unfinished } = await shop.state();
  expect([shop.sim.hostsOf('a'), shop.sim.vm('a').running]).toEqual([[host], true]);
  expect([stale ?? [], vms.get('a').host, unfinished]).toEqual([[], host, []]);
}

async function killedAt(shop, op, phase) {
  const held = shop.hold(op, phase);
  const apply = shop.run(APPLY);
  const call = await held;
  apply.kill('SIGKILL');
  await apply;
  call.fail(new Exit(1));
  await expect.poll(() => isAlive(call.pid)).toBe(false);
}

test('a VM is restarted, its stale copy is shown and then removed, and it may go back', async () => {
  const shop = await lost({ db: { ...SMALL, host: 'h1' } });
  const { sim, ok, sf, json } = shop;
  const plan = await json('plan');
  expect(plan.steps).toMatchObject([{ action: 'create', vm: 'a', because: 'h1 was fenced; 1 cpu, 1 GiB' }]);
  shop.write('now.json', await ok('status', '--json'));
  expect(await json('plan', '--from', 'now.json')).toEqual(plan);
  await ok(...APPLY);

  sim.revive('h1');
  const status = await ok('status');
  expect(status).toContain('stale copy on h1 (stopped)');
  expect(status).not.toContain('Foreign');
  shop.write('now.json', await ok('status', '--json'));
  const [live, offline] = [await sf('plan', '--json'), await sf('plan', '--json', '--from', 'now.json')];
  expect(live.stderr).toContain('`h1` was fenced, and still has a stale copy of `a` (stopped)');
  expect([offline.stdout, offline.stderr]).toEqual([live.stdout, live.stderr]);

  shop.declare({ a: { ...SMALL, host: 'h1' }, db: { ...SMALL, host: 'h1' } });
  await ok(...APPLY);
  expect(sim.calls.slice(0, 2)).toEqual(['create a h2', 'delete a h1']);
  expect(sim.calls.slice(2).sort()).toEqual(['migrate a h2 h1', 'update db h1']);
  await expectSettled(shop, 'h1');
});

test('a copy that runs is removed though the VM has been protected since, and has stopped', async () => {
  const shop = await lost();
  shop.declare({ a: { ...SMALL, protect: true } });
  await shop.ok(...APPLY);
  shop.sim.revive('h1', { autostart: true });
  shop.sim.hosts.h2.a.running = false;
  await shop.ok(...APPLY);
  expect(shop.sim.calls).toEqual(['create a h2', 'delete a h1', 'update a h2']);
  await expectSettled(shop, 'h2');
});

test('a failed removal holds back no other work, but the VM is not started beside its copy', async () => {
  const shop = await returned();
  shop.sim.at = (_, { op }) => {
    if (op === 'delete') throw new Exit(1, 'the disk is busy');
  };
  shop.sim.hosts.h2.a.running = false;
  shop.declare({ a: SMALL, b: { ...SMALL, host: 'h2' } });
  const { stdout } = await shop.sf(...APPLY);
  expect(stdout).toMatch(/the disk is busy[^]*a stale copy of it runs on `h1`/);
  expect(shop.sim.calls).toEqual(['delete a h1', 'create b h2']);
});

test('a copy is left alone if the VM has gone just before the call', async () => {
  const shop = await returned();
  let looks = 0;
  shop.sim.at = (_, { hosts }) => void (hosts[0] === 'h2' && ++looks === 2 && delete shop.sim.hosts.h2.a);
  expect((await shop.sf(...APPLY)).stdout).toContain('it is no longer seen on `h2`');
  expect(shop.sim.calls).toEqual([]);
  await expectSettled(shop, 'h1');
});

test('a saved plan runs as it is beside a stale copy, and is refused if its evacuee is back', async () => {
  const shop = await lost();
  await shop.ok('plan', '--out', 'restart.plan');
  shop.sim.revive('h1');
  expect((await shop.sf('apply', 'restart.plan')).stderr).toContain('`a` has appeared on `h1`');
  shop.sim.fence('h1');
  await shop.ok('apply', 'restart.plan');
  shop.sim.revive('h1');
  shop.declare({ a: SMALL, b: { ...SMALL, host: 'h1' } });
  await shop.ok('plan', '--out', 'more.plan');
  await shop.ok('apply', 'more.plan');
  expect(shop.sim.calls).toEqual(['create a h2', 'create b h1']);
});

test('destroy removes the copy and then the VM', async () => {
  const { ok, sim } = await returned();
  await ok('destroy', '-y');
  expect(sim.calls).toEqual(['delete a h1', 'delete a h2']);
});

test('the copy of a VM that was deleted meanwhile is an ordinary VM that the model lacks', async () => {
  const shop = await lost();
  await shop.ok(...APPLY);
  shop.declare({});
  await shop.ok(...APPLY);
  shop.sim.revive('h1');
  expect(await shop.steps()).toEqual(['delete a']);
});

describe('after a crash', () => {
  test('before the create, a host that returns has the VM itself', async () => {
    const shop = await lost();
    shop.sim.revive('h1');
    await shop.ok(...APPLY);
    expect(shop.sim.calls).toEqual(['update a h1']);
    await expectSettled(shop, 'h1');
  });

  test.each(['before', 'defined', 'after'])('at `%s` of the create, the new VM wins', async (phase) => {
    const shop = await lost();
    await killedAt(shop, 'create', phase);
    shop.sim.revive('h1', { autostart: phase !== 'before' });
    await shop.ok(...APPLY);
    if (phase === 'before') await shop.ok(...APPLY);
    await expectSettled(shop, 'h2');
  });

  test('before the create shows, no second VM is made beside a copy that runs', async () => {
    const shop = await lost();
    await killedAt(shop, 'create', 'before');
    shop.sim.revive('h1', { autostart: true });
    expect((await shop.sf(...APPLY)).stdout).toContain('a stale copy of it runs on `h1`');
    await shop.ok(...APPLY, '--step-timeout', '1s');
    expect([shop.sim.hostsOf('a'), shop.sim.calls.length]).toEqual([['h1'], 1]);
  });

  test.each(['before', 'after'])('`%s` the removal, the VM is still known to be on its silent host', async (phase) => {
    const shop = await returned();
    await killedAt(shop, 'delete', phase);
    shop.sim.down.add('h2');
    await shop.sf(...APPLY);
    expect([shop.sim.calls, (await shop.state()).vms.get('a').host]).toEqual([['delete a h1'], 'h2']);
    shop.sim.down.clear();
    await shop.ok(...APPLY);
    await expectSettled(shop, 'h2');
  });

  test('at any write of the removal, state still has the VM where it is', async () => {
    const shop = await returned();
    const [copy, before] = [shop.sim.hosts.h1.a, await shop.state()];
    const store = stateStoreOf(await openModel(shop.folder, {}), undefined);
    const NODE_OPTIONS = `--require "${ROOT}/test/support/kill-at-write.cjs"`;
    let kills = 0;
    while ((await shop.run(APPLY, { env: { NODE_OPTIONS, KILL_AT_WRITE: `${kills + 1} after` } })).signal) {
      kills++;
      const { vms, stale = [] } = await shop.state();
      expect(vms.get('a').host).toBe('h2');
      if (shop.sim.hosts.h1.a) expect(stale).toHaveLength(1);
      const state = await store.lock({ command: 'test', timeoutMs: 0 });
      await state.save(before);
      await state.release();
      shop.sim.hosts.h1.a = copy;
    }
    expect(kills).toBeGreaterThan(5);
    await expectSettled(shop, 'h2');
  });
});
