import { rmSync } from 'node:fs';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { lab, SMALL } from '../support/lab.js';
import { skipPostgres, startPostgres } from '../support/postgres.js';

async function expectHalt(shop, args, loseLock) {
  const held = shop.hold('create', 'defined');
  const apply = shop.sf('apply', '-y', '--parallel', '1', ...args);
  const { go } = await held;
  await loseLock();
  go();
  const { exitCode, stdout, stderr } = await apply;
  expect(stdout).toMatch(/Held back \(state could not be written\)[^]*1 created; 2 held back/);
  expect(stderr).toMatch(/^error: no further step was started: [^\n]*$/);
  expect([exitCode, shop.sim.calls.length]).toEqual([1, 1]);
  await shop.ok('apply', '-y', ...args);
  expect([shop.sim.calls.length, await shop.steps(...args)]).toEqual([3, []]);
}

test('once the lock file is removed, no further step starts', async () => {
  const shop = await lab({ a: { ...SMALL, count: 3 } });
  await expectHalt(shop, [], () => rmSync(shop.path('.sf/shop/lock')));
});

test.skipIf(skipPostgres)('once the connection to the database is lost, no further step starts', async () => {
  const { url, stop } = await startPostgres();
  onTestFinished(stop);
  await expectHalt(await lab({ a: { ...SMALL, count: 3 } }), ['--state', url], async () => {
    const client = new pg.Client(url);
    await client.connect();
    await client.query("select pg_terminate_backend(pid, 10000) from pg_stat_activity where application_name = 'sf'");
    await client.end();
  });
});

test.skipIf(skipPostgres)("a provider's program does not inherit the database's password", async () => {
  const { url, stop } = await startPostgres();
  onTestFinished(stop);
  const command = ['sh', '-c', 'echo "[$SF_STATE$PGPASSWORD$OTHER]" >&2; exit 1'];
  const { run } = await lab({}, { provider: { command } });
  const { stdout } = await run(['status'], { env: { SF_STATE: url, PGPASSWORD: 'hunter2', OTHER: 'kept' } });
  expect(stdout).toContain('[kept]');
});
