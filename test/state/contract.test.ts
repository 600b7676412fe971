// What every store must do.
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openStateStore } from '../../src/state/index.js';
import { skipPostgres } from '../support/postgres.js';
import { cluster } from './cluster.js';
import { entry, NOW, placementIn, run, scratch as scratchFolder, seenOn, stateOf } from './scratch.js';

const AWKWARD = `\0 \ud800 '"; DROP TABLE x; -- $1 \\u0000 {a,b} NULL \r\n\u2028 東京 😀`;
const TAKE = `await store.lock({ command: 'sf destroy', timeoutMs: 0 });`;
const BLOCK = `(await import('node:fs')).writeSync(1, 'held\\n'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;

describe('the file store', () => contract(scratchFolder));
describe.skipIf(skipPostgres)('the PostgreSQL store', () => contract(cluster().scratch));

function contract(scratch) {
  describe('state', () => stateContract(scratch));
  describe('lock', () => lockContract(scratch));
  describe('history', () => historyContract(scratch));
}

function stateContract(scratch) {
  test('what is saved is read back, whatever the names', async () => {
    const { store, lock } = await scratch();
    const size = { cpu: 0.5, memory: 512, resources: { gpu: 1, constructor: 2 } };
    const vms = new Map([
      ['__proto__', { host: '東京', size, protect: true, dependsOn: ['a\nb'] }],
      ['a\nb', seenOn('h1')],
    ]);
    await (await lock()).save({ hosts: ['東京', 'h1'], vms });
    expect(await store.read()).toEqual({ hosts: ['東京', 'h1'], vms, unfinished: [] });
  });

  test('only finished steps change where VMs were seen, and the others stay unfinished', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    await locked.save(stateOf({ moved: 'h1', gone: 'h1', stuck: 'h1' }));
    const steps = [
      entry('done', 'new', 'h2'),
      entry('done', 'moved', 'h2', { action: 'migrate', from: 'h1' }),
      entry('done', 'gone', 'h1', { action: 'delete', sighting: undefined }),
      entry('failed', 'stuck', 'h2', { action: 'migrate', error: 'no' }),
    ];
    const open = entry('begin', 'open', 'h1', { step: 's-new' });
    for (const each of [open, ...steps.map((step) => ({ ...step, event: 'begin' })), ...steps])
      await locked.record(each);

    const state = await store.read();
    expect(placementIn(state)).toEqual({ new: 'h2', moved: 'h2', stuck: 'h1' });
    expect(state.unfinished).toEqual([open, steps[3]]);
    expect(state.hosts).not.toContain('h2');
    expect(await locked.read()).toEqual(state);
  });

  test('calls that overlap take effect in order', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    const names = Array.from({ length: 500 }, (_, index) => `vm${index}`);
    await Promise.all([
      locked.record(entry('done', 'before')),
      locked.save(stateOf({ saved: 'h1' })),
      ...names.flatMap((name) => [locked.record(entry('begin', name)), locked.record(entry('done', name))]),
      locked.release(),
    ]);
    const { vms, unfinished } = await store.read();
    expect([[...vms.keys()], unfinished]).toEqual([['saved', ...names], []]);
    await expect(locked.record(entry('begin', 'late'))).rejects.toThrow('released');
  });

  test('a reader never misses what a writer has acknowledged, while it runs or after it is killed', async () => {
    const { store, elsewhere } = await scratch();
    const writer = elsewhere(
      `const locked = await store.lock({ command: 'sf apply', timeoutMs: 0 });
     for (let count = 1; ; count++) {
       await locked.record({ ...${JSON.stringify(entry('done', 'web'))}, vm: 'vm' + count });
       console.log(count);
       if (count % 3 === 0) await locked.save(await locked.read());
     }`,
    );
    let known = 0;
    const expectNoGap = async () => {
      const names = [...(await store.read()).vms.keys()];
      expect(names.length).toBeGreaterThanOrEqual(known);
      expect(names).toEqual(names.map((_, index) => `vm${index + 1}`));
      known = names.length;
    };
    expect(await writer.nextLine()).toBe('1');
    while (known < 100) await expectNoGap();
    await writer.kill();
    for (let line; (line = await writer.nextLine());) known = Math.max(known, Number(line));
    await expectNoGap();
  });

  test('every field of an unfinished step lasts, in the journal and through a save', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    const sighting = { ...seenOn(AWKWARD), awaitsDeclaration: true };
    const unfinished = [
      entry('begin', AWKWARD, 'h2', { from: 'h1', sighting, mark: AWKWARD, worker: { pid: 42, identity: AWKWARD } }),
      entry('failed', 'db', 'h1', { error: AWKWARD, unsure: true }),
    ];
    await Promise.all([...unfinished, entry('done', 'web', 'h1', { sighting })].map((each) => locked.record(each)));
    const state = { hosts: [], vms: new Map([['web', sighting]]), unfinished };
    expect(await store.read()).toEqual(state);
    await locked.save(state);
    expect(await store.read()).toEqual(state);
    await locked.record(entry('done', 'db'));
    expect((await store.read()).unfinished).toEqual([unfinished[0]]);
  });

  test('a save starts a fresh journal and keeps the last one that had steps', async () => {
    const { store, lock, stored } = await scratch();
    const locked = await lock();
    for (const vm of ['old', 'web']) await Promise.all([locked.record(entry('begin', vm)), locked.save(stateOf({}))]);
    await locked.save(stateOf({}));
    expect((await store.read()).unfinished).toEqual([]);
    expect(JSON.parse(await stored('lastJournal'))).toMatchObject({ version: 1, ...entry('begin', 'web') });
  });

  test('fleets share nothing, whatever their names', async () => {
    const { location } = await scratch();
    const fleets = ['shop', 'Shop', '', AWKWARD, 'a\ud800', 'a\ud801', 'x'.repeat(9000)];
    const stores = fleets.map((fleet) => openStateStore(location, fleet));
    const locks = await Promise.all(stores.map((store) => store.lock(NOW)));
    for (const [index, locked] of locks.entries()) {
      await locked.save(stateOf({ saved: `h${index}` }));
      await Promise.all([locked.record(entry('done', `vm${index}`)), locked.note(run('r1', { user: `u${index}` }))]);
      await locked.release();
    }
    for (const [index, store] of stores.entries()) {
      expect(placementIn(await store.read())).toEqual({ saved: `h${index}`, [`vm${index}`]: 'h1' });
      expect(await store.history()).toEqual([run('r1', { user: `u${index}` })]);
    }
  });

  test.each([
    ['state', '', /is damaged: it is not valid JSON/],
    ['state', 'null', /is damaged: it is not a JSON object/],
    ['state', '{"version":1,"generation":1,"hosts":[],"vms":[{"name":"db"}]}', /no valid `vms.0.host`/],
    ['state', '{"version":2}', /from a newer sf/],
    ['journal', '{"vers\n{}\n', /is damaged: .* 1 is not valid JSON/],
    ['journal', '{"version":1,"generation":0,"event":"ended"}\n', / 1 has no valid `event`/],
    ['journal', '{"version":2}\n', /from a newer sf/],
  ])('a %s of %j is refused with advice, and kept', async (part, text, message) => {
    const { store, lock, plant, stored } = await scratch();
    const locked = await lock();
    await plant(part, text);
    const refusal = {
      name: 'Failure',
      problems: [{ message: expect.stringMatching(message), hint: expect.stringContaining('loses no VM') }],
    };
    await expect(store.read()).rejects.toMatchObject(refusal);
    await expect(locked.record(entry('begin', 'web'))).rejects.toMatchObject(refusal);
    await expect(locked.save(stateOf({}))).rejects.toMatchObject(refusal);
    expect(await stored(part)).toBe(text);
  });
}

function lockContract(scratch) {
  async function heldElsewhere() {
    const state = await scratch();
    const holder = state.elsewhere(`${TAKE} ${BLOCK}`);
    expect(await holder.nextLine()).toBe('held');
    return { ...state, holder };
  }

  test('a held lock names its holder, and does not hinder a read', async () => {
    const { store, holder } = await heldElsewhere();
    const failure = await store.lock(NOW).catch((thrown) => thrown);
    expect(failure.message).toContain(` on ${hostname()} (pid ${holder.child.pid}, \`sf destroy\`, since 2`);
    expect(failure.problems[0].hint).toContain('--lock-timeout');
    expect((await store.read()).vms.size).toBe(0);
  });

  test('a holder keeps the lock while it is blocked or suspended, and loses it when it dies', async () => {
    const { store, lock, holder } = await heldElsewhere();
    await expect(store.lock({ ...NOW, timeoutMs: 200 })).rejects.toThrow('locked by');
    holder.child.kill('SIGSTOP');
    await expect(store.lock({ ...NOW, timeoutMs: 200 })).rejects.toThrow('locked by');
    await holder.kill();
    await expect(lock()).resolves.toBeDefined();
  });

  test('a waiter is told once whom it waits for, and gets the lock on release', async () => {
    const { store, lock } = await scratch();
    const first = await lock();
    await expect(store.lock(NOW)).rejects.toThrow(`pid ${process.pid}`);
    const told = [];
    const onWait = (holder) => {
      told.push(holder);
      setTimeout(() => first.release(), 200);
    };
    await lock({ command: 'sf destroy', timeoutMs: 60_000, onWait });
    expect(told).toEqual([expect.stringContaining('`sf apply`')]);
    await first.release();
    await expect(store.lock(NOW)).rejects.toThrow('`sf destroy`');
  });

  test('a workload does not inherit the lock', async () => {
    const { lock, elsewhere } = await scratch();
    const holder = elsewhere(`
    ${TAKE}
    const { spawn } = await import('node:child_process');
    console.log(spawn('sleep', ['600'], { detached: true, stdio: 'ignore' }).pid);`);
    const workload = Number(await holder.nextLine());
    onTestFinished(() => void process.kill(workload, 'SIGKILL'));
    await holder.kill();
    await expect(lock()).resolves.toBeDefined();
  });

  test('ten processes that race never overlap', async () => {
    const { store, parent, elsewhere } = await scratch();
    const racers = Array.from({ length: 10 }, () =>
      elsewhere(`
      const { appendFileSync } = await import('node:fs');
      for (let round = 0; round < 3; round++) {
        const locked = await store.lock({ command: 'sf apply', timeoutMs: 100_000 });
        appendFileSync('turns', '(');
        const { hosts, vms } = await locked.read();
        await new Promise((resolve) => setTimeout(resolve, 20));
        await locked.save({ hosts: [...hosts, process.pid + '-' + round], vms });
        appendFileSync('turns', ')');
        if (round < 2) await locked.release();
      }`),
    );
    expect(await Promise.all(racers.map((racer) => racer.ended))).toEqual(Array(10).fill(0));
    expect(readFileSync(join(parent, 'turns'), 'utf8')).toBe('()'.repeat(30));
    expect((await store.read()).hosts).toHaveLength(30);
  });

  test("the holder's command is shown without a database's URL", async () => {
    const { store, lock } = await scratch();
    await lock({ ...NOW, command: 'sf apply --state postgres://ann:hunter 2@db/sf' });
    await expect(store.lock(NOW)).rejects.toThrow('`sf apply --state postgres:…`');
  });
}

function historyContract(scratch) {
  const step = (vm, more = {}) => ({ action: 'create', vm, host: 'h1', outcome: 'done', ...more });
  const asStored = (runs) => runs.map((each) => `${JSON.stringify({ version: 1, kind: 'run', ...each })}\n`);
  const ids = (runs) => runs.map(({ id }) => id);

  test('a run that is noted again keeps its place, and outlasts a save', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    const steps = [step(AWKWARD, { from: 'h2', outcome: 'failed', error: AWKWARD })];
    const ended = run(AWKWARD, { outcome: 'incomplete', ended: '2026-03-01T10:00:05.000Z', plan: 'p1', steps });
    await Promise.all([run(AWKWARD), run('r2'), ended].map((each) => locked.note(each)));
    await locked.save(stateOf({}));
    expect(await store.history()).toEqual([ended, run('r2')]);
    expect(await locked.history()).toEqual([ended, run('r2')]);
  });

  test('only the latest 1,000 runs are kept', async () => {
    const { store, lock, plant } = await scratch();
    const locked = await lock();
    const old = Array.from({ length: 999 }, (_, index) => run(`r${index}`));
    await plant('history', ...asStored(old));
    for (const id of ['a', 'b', 'b']) await locked.note(run(id));
    expect(ids(await store.history())).toEqual([...ids(old).slice(1), 'a', 'b']);
  });

  test('old runs make way at 4 MiB, but never the newest', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    const note = (id, megabytes) => locked.note(run(id, { steps: [step('x'.repeat(megabytes * 1e6))] }));
    for (const id of ['a', 'b', 'c']) await note(id, 1.5);
    expect(ids(await store.history())).toEqual(['b', 'c']);
    await note('d', 5);
    expect(ids(await store.history())).toEqual(['d']);
  });

  test('a large run keeps its failures, its deletions and its totals', async () => {
    const { store, lock } = await scratch();
    const created = Array.from({ length: 3000 }, (_, index) => step(`vm${index}`));
    const [deleted, failed] = [step('old', { action: 'delete' }), step('db', { outcome: 'failed' })];
    const steps = [...created, step('web', { outcome: 'heldBack' }), deleted, { ...failed, error: 'x'.repeat(1e5) }];
    await (await lock()).note(run('r1', { steps }));
    expect((await store.history())[0]).toMatchObject({
      steps: [...created.slice(0, 998), deleted, { ...failed, error: `${'x'.repeat(499)}…` }],
      omitted: [
        { action: 'create', outcome: 'done', count: 2002 },
        { action: 'create', outcome: 'heldBack', count: 1 },
      ],
    });
  });

  test('records that are damaged or newer hinder nothing, are reported, and are kept', async () => {
    const { store, lock, plant, stored } = await scratch();
    const locked = await lock();
    const strange = ['{"vers\n', '{"version":2,"kind":"run","id":"new"}\n', '{"version":1,"kind":"run","id":"new"}\n'];
    const old = Array.from({ length: 1000 }, (_, index) => run(`r${index}`));
    await plant('history', ...strange, ...asStored(old));
    await locked.note(run('new'));
    const warnings = [];
    expect(ids(await store.history((problem) => warnings.push(problem)))).toEqual([...ids(old).slice(1), 'new']);
    expect(warnings).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('cannot read 3 records') },
    ]);
    expect(await stored('history')).toContain(strange.join(''));
  });
}
