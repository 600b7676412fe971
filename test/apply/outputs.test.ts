import { expect, test } from 'vitest';
import { lab, printed, SMALL } from '../support/lab.js';

const URL = { lazy: { output: ['db', 'url'] } };
const PASSWORD = { secret: { env: 'PW' } };
const provider = { disruption: { settings: { disk: 'replace', tags: 'none' } } };
const vms = (tags, more) => ({ db: SMALL, web: { ...SMALL, settings: { disk: URL, tags } }, ...more });

/** `db` reports its `url` a while after it has started. */
async function applied(url, more, env) {
  const shop = await lab(vms('a', more), { provider });
  shop.sim.at = (phase, { op, vm }) => {
    if (phase === 'after' && op === 'create' && vm === 'db')
      setTimeout(() => (shop.sim.vm('db').outputs = { url }), 300);
  };
  expect(await shop.run(['apply', '-y'], { env })).toMatchObject({ exitCode: 0 });
  expect(shop.sim.vm('web').settings.disk).toBe(url);
  return shop;
}

test('a saved plan is refused if an update would hand over a value that it did not show', async () => {
  const { sim, ok, sf, declare } = await applied('one');
  declare(vms('b'));
  await ok('plan', '--out', 'a.plan');
  sim.vm('db').outputs.url = 'two';
  expect((await sf('apply', 'a.plan')).stderr).toContain('`web` would get another value for `disk`');
  expect(sim.vm('web').settings).toEqual({ disk: 'one', tags: 'a' });
});

test('an update fails rather than replace its VM unannounced', async () => {
  const { sim, sf, declare } = await applied('one');
  declare(vms('b'));
  Object.assign(sim.vm('db'), { running: false, outputs: { url: 'two' } });
  expect((await sf('apply', '-y')).stdout).toContain(
    '`disk` has another value than was planned, which would replace it',
  );
  expect(sim.vm('web').settings.disk).toBe('one');
});

test('text in an output that becomes a secret is no change, and is joined into other text', async () => {
  const { sim, run, declare } = await applied('postgres://db');
  declare(vms('a', { job: { ...SMALL, settings: { login: { lazy: { concat: ['as ', PASSWORD] } } } } }));
  sim.calls = [];
  await run(['apply', '-y'], { env: { PW: 'postgres' } });
  expect([sim.calls, sim.vm('job').settings]).toEqual([['create job h3'], { login: 'as postgres' }]);

  declare(vms('b', { job: { ...SMALL, settings: { login: { lazy: { concat: ['as ', PASSWORD] } } } } }));
  await run(['apply', '-y'], { env: { PW: 'postgres' } });
  expect(sim.requests.at(-1)).toMatchObject({ op: 'update', vm: { name: 'web' }, changed: ['tags'] });
});

test('a plan that cannot compare an output for want of its secret says so', async () => {
  const env = { PW: 'hunter2' };
  const { sf, run } = await applied('pg://u:hunter2@db', { db: { ...SMALL, settings: { password: PASSWORD } } }, env);
  expect((await run(['plan'], { env })).stderr).toBe('');
  expect((await sf('plan')).stderr).toContain('a change in the output that `disk` of `web` takes would not be seen');
});

test('after a kill, the next apply waits for the output of the VM that was restarted', async () => {
  const { sim, run, hold, declare } = await applied('one');
  declare({ ...vms('a'), db: { ...SMALL, cpu: 2 } }, {});
  const held = hold('resize', 'after');
  const killed = run(['apply', '-y']);
  const { go } = await held;
  killed.kill('SIGKILL');
  await killed;
  sim.vm('db').outputs = {};
  go();
  const next = run(['apply', '-y']);
  await printed(next.stderr, 'an earlier run ended');
  setTimeout(() => (sim.vm('db').outputs = { url: 'two' }), 1500);
  expect([(await next).exitCode, sim.vm('web').settings.disk]).toEqual([0, 'two']);
});
