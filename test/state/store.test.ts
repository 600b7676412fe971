import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Failure } from '../../src/diagnostics/index.js';
import { openStateStore } from '../../src/state/index.js';
import { entry, NOW, placementIn, scratch, seenOn, stateOf } from './scratch.js';

test('without state, a read is empty and creates nothing', async () => {
  const { store, parent } = scratch();
  expect(await store.read()).toEqual({ hosts: [], vms: new Map(), unfinished: [] });
  expect(readdirSync(parent)).toEqual([]);
});

test('what is saved is read back, whatever the names', async () => {
  const { store, lock } = scratch();
  const size = { cpu: 0.5, memory: 512, resources: { gpu: 1, constructor: 2 } };
  const vms = new Map([
    ['__proto__', { host: '東京', size, protect: true, dependsOn: ['a\nb'] }],
    ['a\nb', seenOn('h1')],
  ]);
  await (await lock()).save({ hosts: ['東京', 'h1'], vms });
  expect(await store.read()).toEqual({ hosts: ['東京', 'h1'], vms, unfinished: [] });
});

test('only finished steps change where VMs were seen, and the others stay unfinished', async () => {
  const { store, lock } = scratch();
  const locked = await lock();
  await locked.save(stateOf({ moved: 'h1', gone: 'h1', stuck: 'h1' }));
  const steps = [
    entry('done', 'new', 'h2'),
    entry('done', 'moved', 'h2', { action: 'migrate', from: 'h1' }),
    entry('done', 'gone', 'h1', { action: 'delete', sighting: undefined }),
    entry('failed', 'stuck', 'h2', { action: 'migrate', error: 'no' }),
  ];
  const open = entry('begin', 'open', 'h1', { step: 's-new' });
  for (const each of [open, ...steps.map((step) => ({ ...step, event: 'begin' })), ...steps]) await locked.record(each);

  const state = await store.read();
  expect(placementIn(state)).toEqual({ new: 'h2', moved: 'h2', stuck: 'h1' });
  expect(state.unfinished).toEqual([open, steps[3]]);
  expect(state.hosts).not.toContain('h2');
  expect(await locked.read()).toEqual(state);
});

test('calls that overlap take effect in order', async () => {
  const { store, lock } = scratch();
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

test('a save starts a fresh journal and keeps the last one that had steps', async () => {
  const { store, lock, file } = scratch();
  const locked = await lock();
  await locked.record(entry('begin', 'web'));
  await locked.save(stateOf({}));
  await locked.save(stateOf({}));
  expect((await store.read()).unfinished).toEqual([]);
  const line = JSON.parse(readFileSync(file('journal.last.jsonl'), 'utf8'));
  expect(line).toMatchObject({ version: 1, event: 'begin', vm: 'web', time: expect.stringMatching(/^\d{4}-.*Z$/) });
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

test.each(['postgres', 'postgresql', 's3'])('a %s URL is refused without its password', (scheme) => {
  const open = () => openStateStore(`${scheme}://ann:hunter2@db.invalid/sf`, 'shop');
  expect(open).toThrow(Failure);
  expect(open).toThrow(`this version of sf cannot keep state at a \`${scheme}://\` location`);
  expect(open).not.toThrow('hunter2');
});

test('a location that cannot be a folder is a failure with advice', async () => {
  const { store, location } = scratch();
  writeFileSync(location, '');
  const advice = { name: 'Failure', problems: [{ hint: expect.stringContaining('--state') }] };
  await expect(store.read()).rejects.toMatchObject(advice);
  await expect(store.lock(NOW)).rejects.toMatchObject(advice);
});
