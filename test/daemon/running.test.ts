import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cluster } from '../state/cluster.js';
import { daemonLab, DB, effect, eventually, HOT, LOAD, policy } from '../support/daemon.js';
import { Exit } from '../support/hypervisor.js';
import { printed } from '../support/lab.js';
import { skipPostgres } from '../support/postgres.js';

const LISTEN = ['--listen', '0'];
const vm = (name, cpu = 1) => `${name} extends VM { cpu ${cpu}; memory 1024; }`;

describe('an edit', () => {
  it('of an included file is deployed, and a broken one leaves the last good model and its policies in force', async () => {
    const grow = policy('grow', HOT, effect('db', 'cpu', 4));
    const { start, write, sim, load } = await daemonLab(`${DB} ${LOAD} ${grow} #include "more.sf"`);
    write('more.sf', '');
    const daemon = start(...LISTEN);
    await daemon.until({ event: 'round', outcome: 'acted' });
    write('more.sf', vm('web'));
    await eventually(() => expect(sim.vm('web')?.running).toBe(true));

    write('more.sf', 'web extends VM { cpu');
    expect((await daemon.until({ topic: 'model', outcome: 'refused' })).msg).toMatch(/more\.sf:1:\d+/);
    sim.vm('web').running = false;
    load(90);
    await eventually(() => expect([sim.vm('web').running, sim.vm('db').cpu]).toEqual([true, 4]));
    expect((await daemon.status()).model.error).toContain('more.sf');

    write('more.sf', vm('web', 2));
    await eventually(() => expect(sim.vm('web').cpu).toBe(2));
    await daemon.rounds(1);
    expect((await daemon.status()).model.error).toBeUndefined();
    expect(daemon.log().filter(({ outcome }) => outcome === 'refused')).toHaveLength(1);
  });

  it.each([
    ['removes the model', ({ path }) => rmSync(path('fleet.sf')), 'no file'],
    ['empties a file', ({ write }) => write('vms.sf', ''), 'has become empty'],
  ])('that %s is refused', async (_, edit, why) => {
    const shop = await daemonLab('#include "vms.sf"');
    shop.write('vms.sf', DB);
    const daemon = shop.start('--prune');
    await daemon.until({ event: 'round', outcome: 'acted' });
    edit(shop);
    expect((await daemon.until({ topic: 'model', outcome: 'refused' })).msg).toContain(why);
    shop.sim.vm('db').running = false;
    await eventually(() => expect(shop.sim.calls).toEqual(['create db h1', 'update db h1']));
  });

  it('deletes only in a later round', async () => {
    const { start, model, sim } = await daemonLab(DB);
    const daemon = start('--prune');
    await daemon.until({ event: 'round', outcome: 'acted' });
    model('');
    expect((await daemon.until({ outcome: 'held' })).msg).toContain('has just been edited');
    await eventually(() => expect(sim.hostsOf('db')).toEqual([]));
  });

  it('is followed by a standby, which never goes back to the model that it started with', async () => {
    const { start, model, sim } = await daemonLab(DB);
    const leader = start();
    await leader.until({ event: 'round', outcome: 'acted' });
    const standby = start(...LISTEN);
    await standby.until({ role: 'standby' });
    model(vm('db', 4));
    await eventually(() => expect(sim.vm('db').cpu).toBe(4));
    model(vm('db', 4) + vm('huge', 64));
    await standby.rounds(2);
    leader.child.kill('SIGKILL');
    await standby.until({ event: 'round', outcome: 'failed' });
    expect(sim.vm('db').cpu).toBe(4);
  });

  it.each([
    ['has no plan', vm('huge', 64), 'no plan exists'],
    ['renames the fleet', 'name "other";', 'restart the daemon'],
  ])('that %s is refused, and nothing is pruned meanwhile', async (_, edit, why) => {
    const { start, model, sim, write, path, ok } = await daemonLab(DB);
    const daemon = start('--prune');
    await daemon.until({ event: 'round', outcome: 'acted' });
    model(edit);
    expect((await daemon.until({ topic: 'model', outcome: 'refused' })).msg).toContain(why);
    // As a person would, once the edit has a plan for them.
    write('mine.sf', readFileSync(path('fleet.sf'), 'utf8').replace(edit, DB + vm('added')));
    await ok('apply', 'mine.sf', '-y', '--lock-timeout', '1m');
    sim.vm('db').running = false;
    await eventually(() => expect(sim.vm('db').running).toBe(true));
    await daemon.until({ outcome: 'held', msg: expect.stringContaining('not in force') });
    expect(sim.hostsOf('added')).toEqual(['h2']);
  });
});

it('leaves the lock to people while it is idle, and waits while they have it', async () => {
  const { start, sim, ok, run, hold } = await daemonLab(DB);
  const daemon = start(...LISTEN);
  await daemon.until({ event: 'round', outcome: 'idle' });
  await ok('apply', '-y');
  const held = hold('migrate', 'copied');
  const apply = run(['apply', '-y', '--drain', 'h1']);
  const { go } = await held;
  await daemon.until({ event: 'round', outcome: 'busy' });
  go();
  expect((await apply).exitCode).toBe(0);
  await daemon.rounds(2);
  expect(sim.calls).toEqual(['create db h1', 'migrate db h1 h2']);
});

it('does not let an apply that has waited for the lock undo what a policy has done meanwhile', async () => {
  const { run, once, load, sim, model, overrides } = await daemonLab(DB);
  await once();
  model(DB + LOAD + policy('grow', HOT, effect('db', 'cpu', 4)));
  load(90);
  // The daemon's second look at `h1` is the one under the lock.
  let looks = 0;
  const locked = new Promise((arrived) => {
    sim.at = (_, { op, hosts }) =>
      op === 'observe' && hosts[0] === 'h1' && ++looks === 2 ? new Promise(arrived) : undefined;
  });
  const round = once();
  const go = await locked;
  const apply = run(['apply', '-y', '--lock-timeout', '1m']);
  await printed(apply.stderr, 'waiting for the lock');
  go();
  expect([(await round).exitCode, (await apply).exitCode]).toEqual([0, 0]);
  expect([sim.calls, await overrides()]).toEqual([['resize db h1'], { 'db:cpu': 4 }]);
});

it('reads a secret again when its host stops answering', async () => {
  const { start, sim, write } = await daemonLab(`${DB} h1:settings extends { token extends Secret { file "token"; } }`);
  let token = 'the first token';
  write('token', token);
  sim.at = (_, { hosts, request }) =>
    hosts[0] === 'h1' && request.host.settings.token !== token ? Promise.reject(new Exit(1, 'denied')) : undefined;
  const daemon = start();
  await daemon.until({ event: 'round', outcome: 'idle' });
  write('token', (token = 'the second token'));
  await daemon.until({ subject: 'h1', outcome: 'recovered' });
});

it('backs off after a failing round, is not ready meanwhile, and recovers', async () => {
  const { start, sim } = await daemonLab(DB);
  sim.at = (_, { op }) => (op === 'create' ? Promise.reject(new Exit(1, 'no image')) : undefined);
  const daemon = start(...LISTEN);
  await daemon.until({ event: 'backoff', failures: 2 });
  const { url } = await daemon.until({ event: 'listening' });
  const codes = () => Promise.all(['healthz', 'readyz'].map(async (route) => (await fetch(`${url}/${route}`)).status));
  expect(await codes()).toEqual([200, 503]);
  sim.at = () => undefined;
  await eventually(async () => expect(await codes()).toEqual([200, 200]));
  expect(await (await fetch(`${url}/metrics`)).text()).toMatch(/^sf_rounds_total\{.*outcome="failed".*\} [1-9]/m);
});

describe('SIGTERM', () => {
  it('lets a running step finish, and starts no other', async () => {
    const { start, sim, hold, json } = await daemonLab(`${DB} ${vm('web')} web:dependsOn [db];`);
    const held = hold('create', 'defined');
    const daemon = start();
    const { go } = await held;
    daemon.child.kill('SIGTERM');
    await daemon.until({ event: 'stopping' });
    go();
    expect([(await daemon.child).exitCode, sim.calls, sim.vm('db').running]).toEqual([0, ['create db h1'], true]);
    expect((await json('history')).runs).toMatchObject([{ command: 'daemon', outcome: 'interrupted' }]);
  });

  it('does not wait for a host or a metric that hangs', async () => {
    const { start, hold, sim } = await daemonLab(
      `${DB} slow extends CommandMetric { command ["sleep", "600"]; timeout "10m"; }`,
    );
    const held = hold('observe', 'before');
    const daemon = start('--observe-timeout', '10m');
    await held;
    daemon.child.kill('SIGTERM');
    expect([(await daemon.child).exitCode, sim.calls]).toEqual([0, []]);
  });
});

it('a broken model at the start is an error like any other', async () => {
  const { once } = await daemonLab('db extends VM { cpu');
  expect(await once()).toMatchObject({
    exitCode: 1,
    log: [{ status: 'error' }],
    stderr: expect.stringContaining('fleet.sf:'),
  });
});

async function takeOver(state) {
  const { start, sim, hold, once } = await daemonLab(`${DB} ${vm('web')} web:dependsOn [db];`);
  const held = hold('create', 'defined');
  const leader = start(...state);
  const { go } = await held;
  const standby = start(...state);
  await standby.until({ event: 'role', role: 'standby' });
  const calls = [...sim.calls];
  expect(await once(...state)).toMatchObject({ exitCode: 0, calls: [], said: expect.stringContaining('standing by') });
  leader.child.kill('SIGKILL');
  await standby.until({ event: 'role', role: 'leader' });
  go();
  await standby.until({ event: 'round', outcome: 'idle' });
  expect([...calls, ...sim.calls]).toEqual(['create db h1', 'create web h2']);
}

it('of two daemons on one folder, the standby takes over from a killed leader, and repeats no step', () =>
  takeOver([]));

describe.skipIf(skipPostgres)('on PostgreSQL', () => {
  const { scratch } = cluster();

  it('the standby takes over from a killed leader, and repeats no step', async () => {
    await takeOver(['--state', (await scratch()).urlFor('sf')]);
  });

  it('a leader whose sessions are cut leads again, and remembers its cooldowns', async () => {
    const { urlFor, sql } = await scratch();
    const grow = policy('grow', HOT, effect('db', 'cpu', '(LAZY db:cpu * 2)'), 'cooldown "1h";');
    const { start, sim, load } = await daemonLab(DB + LOAD + grow);
    load(90);
    const daemon = start('--state', urlFor('sf'), ...LISTEN);
    await daemon.until({ event: 'round', outcome: 'idle' });
    await sql(
      'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
    );
    await eventually(() => expect(daemon.log().filter(({ role }) => role === 'leader')).toHaveLength(2));
    await daemon.rounds(2);
    expect([sim.calls, sim.vm('db').cpu]).toEqual([['create db h1'], 4]);
  });
});
