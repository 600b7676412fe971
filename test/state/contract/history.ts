import { expect, test } from 'vitest';
import { AWKWARD, run, stateOf } from '../scratch.js';

export function historyContract(scratch) {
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
