import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Exit } from '../support/hypervisor.js';
import { lab, printed, SMALL } from '../support/lab.js';
import { isAlive } from '../support/project.js';

const APPLY = ['apply', '-y', '--effect-timeout', '1s'];

/** Kills sf at a phase of a call, which lives on. */
async function killedAt({ hold, run }, op, phase, ...args) {
  const held = hold(op, phase);
  const apply = run([...APPLY, ...args]);
  const call = await held;
  apply.kill('SIGKILL');
  await apply;
  return call;
}

async function killedWithItsCall(shop, op, phase, ...args) {
  const call = await killedAt(shop, op, phase, ...args);
  call.fail(new Exit(1));
  await expect.poll(() => isAlive(call.pid)).toBe(false);
  return call;
}

test('a VM that was created and not started is started', async () => {
  const shop = await lab({ a: { ...SMALL, host: 'h2' } });
  await killedWithItsCall(shop, 'create', 'defined');
  expect((await shop.sf('plan')).stderr).toContain('has begun work on `a`');
  const { exitCode, stderr } = await shop.sf(...APPLY);
  expect(stderr).toContain('an earlier run ended in the middle of 1 step: create `a`');
  expect([exitCode, shop.sim.calls, shop.sim.vm('a').running]).toEqual([0, ['create a h2', 'update a h2'], true]);
  expect((await shop.sf('plan')).stderr).toBe('');
});

describe('a call that outlives its run', () => {
  test('is waited for, and not made again', async () => {
    const shop = await lab({ a: SMALL });
    const call = await killedAt(shop, 'create', 'before');
    const next = shop.run(APPLY);
    await printed(next.stderr, `waiting for its call to create \`a\`, process ${call.pid}`);
    await sleep(1500);
    call.go();
    expect((await next).stdout).toContain('No changes.');
    expect(shop.sim.calls).toHaveLength(1);
  });

  test('is ended once it has outlasted `--step-timeout`', async () => {
    const shop = await lab({ a: SMALL });
    const call = await killedAt(shop, 'create', 'before');
    shop.sim.running.clear();
    const { exitCode, stderr } = await shop.sf(...APPLY, '--step-timeout', '3s');
    expect(stderr).toContain('which has outlasted `--step-timeout`');
    expect([exitCode, isAlive(call.pid), shop.sim.vm('a').running]).toEqual([0, false, true]);
  });

  test('on the platform alone is given time to show', async () => {
    const shop = await lab({ a: SMALL });
    const call = await killedAt(shop, 'create', 'before');
    process.kill(call.pid, 'SIGKILL');
    const next = shop.run(['apply', '-y']);
    await printed(next.stderr, 'an earlier run ended');
    await sleep(300);
    call.go();
    expect([(await next).exitCode, shop.sim.calls.length]).toEqual([0, 1]);
  });
});

test('a create in doubt is asked of the same host again, where it cannot be doubled', async () => {
  const shop = await lab({ a: { ...SMALL, host: 'h3' } });
  await killedWithItsCall(shop, 'create', 'before');
  shop.declare({ a: SMALL });
  expect((await shop.json('plan', '--drain', 'h3')).placement).toEqual({ a: 'h1' });
  await shop.ok(...APPLY);
  expect(shop.sim.calls).toEqual(['create a h3', 'create a h3']);
});

test('a create in doubt on a host that has gone silent is not made elsewhere', async () => {
  const shop = await lab({ a: SMALL });
  const { hosts } = await killedWithItsCall(shop, 'create', 'after');
  shop.sim.down.add(hosts[0]);
  for (let run = 0; run < 2; run++) await shop.sf(...APPLY);
  expect(shop.sim.calls).toHaveLength(1);
});

test('nothing that depends on such a VM is created, and the run is not complete', async () => {
  const shop = await lab({ db: { ...SMALL, host: 'h1' }, web: { ...SMALL, dependsOn: ['db'] } });
  await killedWithItsCall(shop, 'create', 'defined');
  shop.sim.down.add('h1');
  for (let run = 0; run < 2; run++) expect((await shop.sf(...APPLY)).stderr).toContain('`db` and `web` must wait');
  expect(shop.sim.calls).toHaveLength(1);
});

test('destroy waits longer for a create in doubt than an apply does, which would repeat it', async () => {
  const shop = await lab({ a: SMALL });
  const call = await killedAt(shop, 'create', 'before');
  process.kill(call.pid, 'SIGKILL');
  const destroy = shop.run(['destroy', '-y']);
  await printed(destroy.stderr, 'an earlier run ended');
  await sleep(6000);
  call.go();
  expect([(await destroy).exitCode, shop.sim.calls.at(-1)]).toEqual([0, 'delete a h1']);
});

test('a VM that its migration has taken off both hosts is not made anew while that may go on', async () => {
  const shop = await lab({ a: { ...SMALL, host: 'h1' } });
  await shop.ok(...APPLY);
  shop.declare({ a: { ...SMALL, host: 'h2' } });
  await killedWithItsCall(shop, 'migrate', 'before');
  shop.sim.hosts.h1 = {};
  expect((await shop.sf(...APPLY)).stderr).toContain('error: no host has `a`, and its migration from `h1` to `h2` may');
  expect(shop.sim.calls).toHaveLength(2);
  await sleep(2000);
  await shop.ok(...APPLY, '--step-timeout', '3s');
  expect(shop.sim.calls.at(-1)).toBe('create a h2');
});

test('a migration that the platform has taken on is left to it, however often apply is run', async () => {
  const shop = await lab({ a: { ...SMALL, host: 'h1' } });
  const { sim } = shop;
  await shop.ok(...APPLY);
  shop.declare({ a: { ...SMALL, host: 'h2' } });
  sim.at = (phase) => {
    if (phase === 'copied') throw new Exit(0);
  };
  expect((await shop.sf(...APPLY)).stdout).toContain('it is still on `h1` too');
  expect((await shop.sf(...APPLY)).stderr).toContain('its provider has taken on its migration');
  expect([sim.calls.length, sim.hostsOf('a')]).toEqual([2, ['h1', 'h2']]);
});

describe('a VM that a migration has left on both hosts', () => {
  async function halfMigrated(phase, vm = {}) {
    const shop = await lab({ a: { ...SMALL, ...vm, host: 'h1' } }, { hosts: 2 });
    await shop.ok(...APPLY);
    shop.declare({ a: { ...SMALL, ...vm, host: 'h2' } });
    await killedWithItsCall(shop, 'migrate', phase);
    shop.sim.calls = [];
    return shop;
  }
  const expectMoved = (sim) =>
    expect([sim.hostsOf('a'), sim.vm('a').running, sim.vm('a').disk]).toEqual([['h2'], true, 1]);

  test('is shown by status and plan, and migrated again while it runs on the source', async () => {
    const { sim, ok, sf } = await halfMigrated('copied');
    expect(await ok('status')).toContain('on h1 (running) and h2 (stopped); its migration is unfinished');
    expect((await sf('plan')).stderr).toContain('`sf apply` first tries to finish that');
    await ok(...APPLY);
    expect(sim.calls).toEqual(['migrate a h1 h2']);
    expectMoved(sim);
  });

  test('loses the stopped source once it runs on the target', async () => {
    const { sim, ok } = await halfMigrated('switched');
    await ok(...APPLY);
    expect([sim.calls, sim.requests.at(-1).leftover]).toEqual([['delete a h1'], true]);
    expectMoved(sim);
  });

  test('starts over if the platform cannot resume', async () => {
    const { sim, ok } = await halfMigrated('copied');
    sim.resumes = false;
    await ok(...APPLY);
    expect(sim.calls).toEqual(['migrate a h1 h2', 'delete a h2', 'migrate a h1 h2']);
    expectMoved(sim);
  });

  test.each([
    ['copied', 'h1'],
    ['switched', 'h2'],
  ])('is not started from its stopped copy when %s, and %s is silent', async (phase, silent) => {
    const { sim, sf, ok } = await halfMigrated(phase);
    sim.down.add(silent);
    for (let run = 0; run < 2; run++) await sf(...APPLY);
    expect(sim.calls).toEqual([]);
    sim.down.clear();
    await ok(...APPLY);
    expectMoved(sim);
  });

  test('is mended even if the repair is killed too, or a host was silent meanwhile', async () => {
    const shop = await halfMigrated('switched');
    await killedWithItsCall(shop, 'delete', 'before');
    shop.sim.down.add('h1');
    await shop.ok(...APPLY);
    shop.sim.down.clear();
    await shop.ok(...APPLY);
    expectMoved(shop.sim);
  });

  test.each([
    ['both copies run', {}, ({ sim }) => (Object.assign(sim, { resumes: false }).vm('a').running = true)],
    ['it is protected', { protect: true }, () => undefined],
    ['no journal explains it', {}, ({ path }) => rmSync(path('.sf'), { recursive: true })],
  ])('keeps both copies if %s', async (_, vm, prepare) => {
    const shop = await halfMigrated('switched', vm);
    prepare(shop);
    const { exitCode, stderr } = await shop.sf(...APPLY);
    expect(stderr).toMatch(/error: `a` is on both `h1` \(\w+\) and `h2` \(running\)[^]*remove the copy/);
    expect([exitCode, shop.sim.hostsOf('a')]).toEqual([1, ['h1', 'h2']]);
  });
});
