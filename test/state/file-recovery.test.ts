import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decision, entry, placementIn, run, scratch, seenOn, stateOf } from './scratch.js';

test('a journal that is cut at any byte of its last line can be read and added to', async () => {
  const { store, lock, file } = scratch();
  const first = await lock();
  await Promise.all([first.record(entry('done', 'kept')), first.record(entry('done', '東京')), first.release()]);
  const whole = readFileSync(file('journal.jsonl'));
  for (let end = whole.indexOf('\n') + 1; end < whole.length; end++) {
    writeFileSync(file('journal.jsonl'), whole.subarray(0, end));
    const survivors = end === whole.length - 1 ? ['kept', '東京'] : ['kept'];
    expect([...(await store.read()).vms.keys()]).toEqual(survivors);
    const next = await lock();
    await Promise.all([next.record(entry('done', 'next')), next.release()]);
    expect([...(await store.read()).vms.keys()]).toEqual([...survivors, 'next']);
  }
});

test('a journal that a dying save left behind is not replayed over the newer state', async () => {
  const { store, lock, file } = scratch();
  const locked = await lock();
  await locked.record(entry('done', 'web', 'h1'));
  await locked.save(stateOf({ web: 'h2' }));
  copyFileSync(file('journal.last.jsonl'), file('journal.jsonl'));
  await locked.record(entry('done', 'db', 'h3'));
  expect(placementIn(await store.read())).toEqual({ web: 'h2', db: 'h3' });
});

test('the journal still counts when state.json has been moved aside', async () => {
  const { store, lock, file } = scratch();
  const locked = await lock();
  await locked.save(stateOf({ db: 'h1' }));
  await locked.record(entry('done', 'web'));
  rmSync(file('state.json'));
  expect(placementIn(await store.read())).toEqual({ web: 'h1' });
});

test.each(['\r\n', '\r'])('state saved with a byte-order mark and %j line ends reads the same', async (end) => {
  const { store, lock, file } = scratch();
  const locked = await lock();
  await Promise.all([locked.save(stateOf({ db: 'h1' })), locked.record(entry('done', 'web'))]);
  for (const path of [file('state.json'), file('journal.jsonl')])
    writeFileSync(path, `\ufeff${readFileSync(path, 'utf8').replaceAll('\n', end)}`);
  expect(placementIn(await store.read())).toEqual({ db: 'h1', web: 'h1' });
});

test('a stray byte is damage, not a sign of another encoding', async () => {
  const { store, lock, file } = scratch();
  await (await lock()).save(stateOf({ café: 'h1' }));
  const bytes = readFileSync(file('state.json'));
  writeFileSync(file('state.json'), bytes.with(bytes.indexOf('h1'), 0xff));
  await expect(store.read()).rejects.toThrow('is damaged: it is not UTF-8 text');
});

test('when the room runs out in the middle of a write, nothing that was stored is lost', async () => {
  const { store, elsewhere, file } = scratch();
  const writer = elsewhere(
    `process.on('SIGXFSZ', () => {});
     const locked = await store.lock({ command: 'sf apply', timeoutMs: 0 });
     const report = (failure) => console.log(failure.name, failure.problems[0].hint);
     const [seen, done, huge] = [${JSON.stringify(seenOn('h1'))}, ${JSON.stringify(entry('done', 'web'))}, 'x'.repeat(1e5)];
     await locked.save({ hosts: [], vms: new Map([['db', seen]]) });
     await locked.record(done);
     await locked.save({ hosts: [huge], vms: new Map() }).catch(report);
     await locked.record({ ...done, vm: huge }).catch(report);
     const run = ${JSON.stringify(run('r1'))};
     await locked.note(run);
     await locked.note({ ...run, user: huge }).catch(report);
     await locked.record({ ...done, vm: 'later' });`,
    // A limit on the size of files cuts writes short, as a full disk does.
    'ulimit -f 16',
  );
  for (let write = 0; write < 3; write++) expect(await writer.nextLine()).toMatch(/^Failure free some space/);
  expect(await writer.ended).toBe(0);
  expect(placementIn(await store.read())).toEqual({ db: 'h1', web: 'h1', later: 'h1' });
  expect(await store.history()).toEqual([run('r1')]);
  expect(readdirSync(file('.')).filter((name) => /\.\d+$/.test(name))).toEqual([]);
});

test('decisions that are cut in their last line can be read and added to, without a warning', async () => {
  const { store, lead, file } = scratch();
  const leadership = await lead();
  await leadership.decide([decision('kept'), decision('東京')]);
  const whole = readFileSync(file('decisions.jsonl'));
  const subjects = async () => (await store.decisions(expect.unreachable)).map(({ subject }) => subject);
  for (const end of [whole.indexOf('\n') + 2, whole.indexOf('東') + 1, whole.length - 2, whole.length - 1]) {
    writeFileSync(file('decisions.jsonl'), whole.subarray(0, end));
    const survivors = end === whole.length - 1 ? ['kept', '東京'] : ['kept'];
    expect(await subjects()).toEqual(survivors);
    await leadership.decide([decision('the next')]);
    expect(await subjects()).toEqual([...survivors, 'the next']);
  }
});
