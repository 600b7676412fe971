import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NOTHING_REMEMBERED, openStateStore } from '../../src/state/index.js';
import { actedAt, decision, entry, expectDeposed, NOW, run, scratch, stateOf } from './scratch.js';

test('without state, a read is empty and creates nothing', async () => {
  const { store, parent } = scratch();
  expect(await store.read()).toEqual({ hosts: [], vms: new Map(), unfinished: [] });
  expect(await store.history()).toEqual([]);
  expect([await store.memory(), await store.decisions()]).toEqual([NOTHING_REMEMBERED, []]);
  expect(readdirSync(parent)).toEqual([]);
});

test('each fleet has its own folder and lock, whatever its name', async () => {
  const { location, parent } = scratch();
  const fleets = ['shop', 'Shop', '../shop', '..', '', '.gitignore', 'é', 'x'.repeat(400)];
  const locks = await Promise.all(fleets.map((fleet) => openStateStore(location, fleet).lock(NOW)));
  await Promise.all(locks.flatMap((locked, index) => [locked.save(stateOf({ vm: `h${index}` })), locked.release()]));
  for (const [index, fleet] of fleets.entries())
    expect((await openStateStore(location, fleet).read()).hosts).toEqual([`h${index}`]);
  expect(readdirSync(parent)).toEqual(['.sf']);
  expect(new Set(readdirSync(location).map((name) => name.toLowerCase())).size).toBe(fleets.length + 1);
});

test('only a folder that the store makes is hidden from git', async () => {
  const [made, given] = [scratch(), scratch()];
  mkdirSync(given.location);
  await Promise.all([made.lock(), given.lock()]);
  expect(readFileSync(join(made.location, '.gitignore'), 'utf8')).toBe('*\n');
  expect(existsSync(join(given.location, '.gitignore'))).toBe(false);
});

test.each([
  's3://ann:hunter2@bucket/sf',
  'jdbc:postgresql://db/sf?password=hunter2',
  '"postgres://ann:hunter2@db/sf"',
  'postgres//ann:hunter2@db/sf',
  'host=db password=hunter2',
])('%s is not taken for a folder, and not shown', (location) => {
  const open = () => openStateStore(location, 'shop');
  expect(open).toThrow('neither a folder nor a `postgres://` URL');
  expect(open).not.toThrow('hunter2');
});

test('a location that cannot be a folder is a failure with advice', async () => {
  const { store, location } = scratch();
  writeFileSync(location, '');
  const advice = { name: 'Failure', problems: [{ hint: expect.stringContaining('--state') }] };
  await expect(store.read()).rejects.toMatchObject(advice);
  await expect(store.lock(NOW)).rejects.toMatchObject(advice);
  await expect(store.lead()).rejects.toMatchObject(advice);
});

test('a run whose lock file was removed writes no more', async () => {
  const { lock, file } = scratch();
  const first = await lock();
  await first.record(entry('begin', 'web'));
  rmSync(file('lock'));
  await lock();
  await expect(first.record(entry('begin', 'db'))).rejects.toThrow('was removed while this run held it');
  await expect(first.note(run('r1'))).rejects.toThrow('was removed');
  await expect(first.save(stateOf({}))).rejects.toThrow('was removed');
});

test('history lines keep their bytes, however the file was saved or damaged', async () => {
  const { store, lock, file } = scratch();
  const locked = await lock();
  await locked.note(run('r1'));
  const noise = Buffer.from([0xff, 0, 0xc3]);
  const saved = `\ufeff${readFileSync(file('history.jsonl'), 'utf8').replace('\n', '\r\n')}`;
  writeFileSync(file('history.jsonl'), Buffer.concat([Buffer.from(saved), noise]));
  await locked.note(run('r2'));
  expect(await store.history()).toEqual([run('r1'), run('r2')]);
  expect(readFileSync(file('history.jsonl')).includes(noise)).toBe(true);
});

test('a write that is under way when the folder is deleted does not land in the next one', async () => {
  const { store, lead, wipe, file } = scratch();
  const first = await lead();
  const writing = first.remember(actedAt(1));
  // By now it has confirmed the lead, and no file has been opened.
  for (let turn = 0; turn < 20; turn++) await null;
  wipe();
  mkdirSync(file('.'), { recursive: true });
  await expect(writing).rejects.toThrow('was removed');
  await expectDeposed(first);
  expect([await store.memory(), readdirSync(file('.'))]).toEqual([NOTHING_REMEMBERED, []]);
});

test('decisions are appended, a memory that is the same is not written, and removed files come back', async () => {
  const { store, lead, file } = scratch();
  const leadership = await lead();
  const files = ['decisions.jsonl', 'memory.json'].map(file);
  const round = async (subject) => {
    await Promise.all([leadership.decide([decision(subject)]), leadership.remember(actedAt(1))]);
    return files.map((path) => statSync(path).ino);
  };
  expect(await round('a')).toEqual(await round('b'));
  for (const path of files) rmSync(path);
  await round('c');
  expect([await store.decisions(), await store.memory()]).toEqual([[decision('c')], actedAt(1)]);
});
