import { appendFileSync, existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openStateStore } from '../../src/state/index.js';
import { cluster } from '../state/cluster.js';
import { decision, NOW, run } from '../state/scratch.js';
import { skipPostgres } from '../support/postgres.js';
import { project } from '../support/project.js';

const MODEL = { name: 'shop', hosts: { h1: { cpu: 1, memory: '1GiB' } }, vms: { db: { cpu: 1, memory: '256MiB' } } };

const step = (action, vm, outcome, more = {}) => ({ action, vm, host: 'h1', outcome, ...more });
const RUNS = [
  run('r1', {
    outcome: 'incomplete',
    ended: '2026-03-01T10:00:12.000Z',
    plan: '5f2c',
    steps: [
      step('migrate', 'db', 'done', { from: 'h2' }),
      step('create', 'web', 'failed', { error: 'no \u001b[2Jimage\nfound' }),
      step('delete', 'old', 'heldBack'),
    ],
  }),
  run('r2', {
    command: 'destroy',
    user: 'bob',
    started: '2026-03-02T08:30:00.000Z',
    steps: [step('delete', 'db', 'planned')],
  }),
];

const DECISIONS = [
  decision('shrink', {
    time: '2026-03-01T09:00:00.000Z',
    outcome: 'unknown',
    message: 'no \u001b[2Jreading',
    seen: { 'load:value': null },
  }),
  decision('grow', {
    time: '2026-03-01T11:00:00.000Z',
    seen: { 'load:value': 91.5, 'db:tier': 'gold' },
    changes: [
      { attribute: 'db:cpu', from: 4, to: 8 },
      { attribute: 'h2:maintenance', from: null, to: true },
    ],
    steps: ['migrate web from h1 to h2', 'resize db on h1'],
  }),
];

async function withHistory(runs, { location, decisions = [] } = {}) {
  const made = project({ 'fleet.yaml': MODEL });
  const store = openStateStore(location ?? made.path('.sf'), 'shop');
  const [locked, { leadership }] = [await store.lock(NOW), await store.lead()];
  await Promise.all([leadership.decide(decisions), leadership.release()]);
  await Promise.all([...runs.map((each) => locked.note(each)), locked.release()]);
  return made;
}

test('without a history it says so, and creates nothing', async () => {
  const { ok, json, path } = project({ 'fleet.yaml': MODEL });
  expect(await ok('history')).toBe('No run of shop is recorded in this state.');
  expect(await json('history')).toEqual({ version: 1, fleet: 'shop', runs: [], decisions: [] });
  expect(['.sf', '.sf-hosts'].filter((name) => existsSync(path(name)))).toEqual([]);
});

test('it shows who did what and when, newest first', async () => {
  const { ok, json } = await withHistory(RUNS);
  expect(await ok('history')).toMatchInlineSnapshot(`
    "shop · 2 runs

      2026-03-02 08:30:00Z  destroy  bob@desk  unfinished  planned to delete db
      2026-03-01 10:00:00Z  apply    ann@desk  incomplete  migrated db; failed to create web; did not delete old

    An unfinished run is still at work, or was cut short. Any of its steps may have been done."
  `);
  expect(await ok('history', '--full')).toMatchInlineSnapshot(`
    "shop · 2 runs

    2026-03-02 08:30:00Z · destroy · bob@desk · unfinished
      - delete  db  h1  planned

    2026-03-01 10:00:00Z · apply · ann@desk · incomplete · 12s · saved plan 5f2c
      → migrate  db   h2 → h1  done
      + create   web  h1       failed: no �[2Jimage found
      - delete   old  h1       held back

    An unfinished run is still at work, or was cut short. Any of its steps may have been done."
  `);
  expect((await json('history')).runs).toEqual(RUNS.toReversed());
});

test('decisions stand among the runs, with what the guard saw', async () => {
  const { ok, json } = await withHistory(RUNS.slice(0, 1), { decisions: DECISIONS });
  expect(await ok('history')).toMatchInlineSnapshot(`
    "shop · 1 run and 2 decisions

      2026-03-01 11:00:00Z  policy  grow      applied     grow has acted
        saw      load:value = 91.5; db:tier = "gold"
        changes  db:cpu 4 → 8; h2:maintenance unset → true
        steps    migrate web from h1 to h2; resize db on h1
      2026-03-01 10:00:00Z  apply   ann@desk  incomplete  migrated db; failed to create web; did not delete old
      2026-03-01 09:00:00Z  policy  shrink    unknown     no �[2Jreading
        saw      load:value = unknown"
  `);
  expect(await ok('history', '--full')).toMatchInlineSnapshot(`
    "shop · 1 run and 2 decisions

    2026-03-01 11:00:00Z · policy · grow · applied
      grow has acted
      saw      load:value = 91.5
               db:tier = "gold"
      changes  db:cpu 4 → 8
               h2:maintenance unset → true
      steps    migrate web from h1 to h2
               resize db on h1

    2026-03-01 10:00:00Z · apply · ann@desk · incomplete · 12s · saved plan 5f2c
      → migrate  db   h2 → h1  done
      + create   web  h1       failed: no �[2Jimage found
      - delete   old  h1       held back

    2026-03-01 09:00:00Z · policy · shrink · unknown
      no �[2Jreading
      saw      load:value = unknown"
  `);
  expect((await json('history')).decisions).toEqual(DECISIONS.toReversed());
});

test('many decisions and a large one are summarised, with true totals', async () => {
  const steps = Array.from({ length: 3000 }, (_, index) => `create vm${index}`);
  const decisions = [...Array(24).fill(DECISIONS[1]), { ...DECISIONS[1], steps }];
  const { ok } = await withHistory(RUNS, { decisions });
  expect(await ok('history')).toMatch(
    /create vm2; and 2,997 more\n[^]*and 1 older run and 6 older decisions[^]*--full/,
  );
  expect(await ok('history', '--full')).toMatch(/create vm99\n +and 2,900 more, not kept/);
});

test('a long history and a large run are summarised, with true totals', async () => {
  const steps = Array.from({ length: 3000 }, (_, index) => step('create', `vm${index}`, 'done'));
  const { ok } = await withHistory([
    ...Array.from({ length: 24 }, (_, index) => run(`r${index}`)),
    run('big', { steps }),
  ]);
  expect(await ok('history')).toMatch(/created vm0, vm1, vm2 and 2,997 more\n[^]*and 5 older runs[^]*--full/);
  expect(await ok('history', '--full')).toMatch(/vm999 +h1 +done\n +Not kept one by one: created 2,000 VMs/);
});

test('a damaged record is a warning, and the others are shown', async () => {
  const { sf, path } = await withHistory(RUNS);
  appendFileSync(path('.sf/shop/history.jsonl'), '{"vers');
  expect(await sf('history')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('2 runs'),
    stderr: expect.stringContaining('cannot read 1 record of the history in .sf/shop/history.jsonl'),
  });
});

test.each([
  ['history URL', 1],
  ['history . URL --json', 1],
  ['history --stat URL', 1],
  ['history --stat=URL', 1],
  ['--state=URL history', 1],
  ['URL', 1],
  ['history --help', 0],
])('`sf %s` does not show the password', async (line, exitCode) => {
  const url = 'postgres://ann:hunter2@db:port/sf';
  const result = await project({ 'fleet.yaml': MODEL }).run(line.replace('URL', url).split(' '), {
    all: true,
    env: { SF_STATE: url },
  });
  expect(result).toMatchObject({ exitCode, all: expect.not.stringContaining('hunter2') });
});

describe.skipIf(skipPostgres)('with PostgreSQL', () => {
  const { scratch } = cluster();

  test('the CLI keeps its state there, and none beside the model', async () => {
    const { location, store } = await scratch();
    const { run: sf, json, path } = await withHistory(RUNS, { location, decisions: DECISIONS });
    expect(await json('history', '--state', location)).toMatchObject({
      runs: RUNS.toReversed(),
      decisions: DECISIONS.toReversed(),
    });
    expect(await sf(['apply', '-y'], { env: { SF_STATE: location } })).toMatchObject({ exitCode: 0, stderr: '' });
    expect([...(await store.read()).vms.keys()]).toEqual(['db']);
    expect(existsSync(path('.sf'))).toBe(false);
  });
});
