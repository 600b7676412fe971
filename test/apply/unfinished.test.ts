import { expect, test } from 'vitest';
import { Exit } from '../support/hypervisor.js';
import { lab, SMALL } from '../support/lab.js';

const asked = ({ requests }) => requests.splice(0).map(({ op, changed, disruption }) => [op, changed, disruption]);

test('an update is told what it changes and what the plan showed, also where it finishes a create', async () => {
  const { sim, ok, declare } = await lab(
    { db: { ...SMALL, settings: { image: 'a', old: 1, same: 1 } } },
    { hosts: 1, provider: { disruption: { settings: { image: 'replace' } } } },
  );
  sim.at = (phase, { op }) => {
    if (op === 'update') delete sim.vm('db').unfinished;
    if (op !== 'create' || phase !== 'after') return;
    sim.vm('db').unfinished = 'it has no disk';
    throw new Exit(75);
  };
  await ok('apply', '-y');
  expect(asked(sim)).toEqual([
    ['create', undefined, undefined],
    ['update', [], undefined],
  ]);

  declare({ db: { ...SMALL, settings: { image: 'b', fresh: 1, same: 1 } } });
  expect(await ok('apply', '-y')).toContain('1 VM is replaced, and its data will be lost.');
  expect(asked(sim)).toEqual([['update', ['fresh', 'image', 'old'], 'replace']]);
});

test('an unfinished VM is imported, moved and resized, and its update is done only once it is finished', async () => {
  const { sim, ok, sf, write } = await lab({ db: { ...SMALL, cpu: 2, host: 'h2', settings: { a: 1 } } }, { hosts: 2 });
  sim.put('h1', 'db', { unfinished: 'its disk\nis \x9b half grown' });
  const reason = 'its disk is \uFFFD half grown';
  await ok('import', '--vm', 'db');
  expect(asked(sim)).toEqual([['update', [], undefined]]);

  const { exitCode, stdout } = await sf('apply', '-y', '--effect-timeout', '100ms');
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining(`it is unfinished: ${reason}`)]);
  expect(asked(sim)).toEqual([
    ['migrate', undefined, undefined],
    ['resize', undefined, 'restart'],
    ['update', [], undefined],
  ]);

  expect(await ok('status')).toContain(`unfinished: ${reason}`);
  write('now.json', await ok('status', '--json'));
  const plan = await sf('plan', '--from', 'now.json', '--json', '--detailed-exitcode');
  expect([plan.exitCode, JSON.parse(plan.stdout).steps]).toMatchObject([2, [{ action: 'update', because: reason }]]);

  sim.at = (phase, { op }) => op === 'update' && phase === 'after' && delete sim.vm('db').unfinished;
  await ok('apply', '-y');
  expect(asked(sim)).toEqual([['update', [], undefined]]);
});
