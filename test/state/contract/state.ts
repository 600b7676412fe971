import { expect, test } from 'vitest';
import { openStateStore } from '../../../src/state/index.js';
import { AWKWARD, entry, NOW, placementIn, run, seenOn, stateOf, storeAt } from '../scratch.js';

const override = (more) => ({
  path: ['sfConfig', '__proto__'],
  value: 8,
  was: 4,
  policy: 'grow',
  time: 'then',
  ...more,
});

export function stateContract(scratch) {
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

  test('overrides of any JSON and stale copies outlast the journal and later saves', async () => {
    const { store, lock } = await scratch();
    const locked = await lock();
    const odd = JSON.parse('{"__proto__":{"constructor":[null,{"prototype":1}]},"toJSON":2,"":false}');
    const overrides = [odd, null, AWKWARD, 1e-300, []].map((value) => override({ value, was: value }));
    const stale = [{ vm: AWKWARD, host: 'h2' }];
    await locked.save({ ...stateOf({ db: 'h1' }), overrides, stale });
    await locked.record(entry('done', 'web'));
    await locked.save(await locked.read());
    const state = await store.read();
    expect(JSON.stringify([state.overrides, state.stale])).toBe(JSON.stringify([overrides, stale]));
    await locked.save(stateOf({}));
    expect(await store.read()).toEqual(stateOf({}));
  });

  test.each([Infinity, NaN, undefined])('an override that holds %s is not stored as something else', async (part) => {
    const { store, lock } = await scratch();
    const saving = (await lock()).save({ ...stateOf({}), overrides: [override({ value: { cpu: part } })] });
    await expect(saving).rejects.toThrow();
    expect(await store.read()).toEqual(stateOf({}));
  });

  test('a read gives the same object until anything changes, by whatever hand', async () => {
    const { store, location, edit, wipe } = await scratch();
    let last;
    const expectNews = async (placement) => {
      const state = await store.read();
      expect([placementIn(state), state === last]).toEqual([placement, false]);
      for (let round = 0; round < 3; round++) expect(await store.read()).toBe(state);
      last = state;
    };
    const other = storeAt(location);
    await expectNews({});
    const locked = await other.lock();
    for (const host of ['h1', 'h2']) {
      await locked.save(stateOf({ db: host }));
      await expectNews({ db: host });
    }
    await locked.record(entry('done', 'web'));
    await expectNews({ db: 'h2', web: 'h1' });
    await locked.release();
    await edit('h2', 'h3');
    await expectNews({ db: 'h3', web: 'h1' });
    await edit('"vms"', '"vmz"');
    for (let round = 0; round < 2; round++) await expect(store.read()).rejects.toThrow('is damaged');
    await wipe();
    await expectNews({});
    await (await other.lock()).save(stateOf({ db: 'h4' }));
    await expectNews({ db: 'h4' });
  });

  test.each([
    ['state', '', /is damaged: it is not valid JSON/],
    ['state', 'null', /is damaged: it is not a JSON object/],
    ['state', '{"version":1,"generation":1,"hosts":[],"vms":[{"name":"db"}]}', /no valid `vms.0.host`/],
    ['state', '{"version":1,"generation":1,"hosts":[],"vms":[],"overrides":[{"path":["a"]}]}', /`overrides.0.value`/],
    ['state', '{"version":2}', /from a newer sf/],
    ['journal', '{"vers\n{}\n', /is damaged: .* 1 is not valid JSON/],
    ['journal', '{"version":1,"generation":0,"event":"ended"}\n', / 1 has no valid `event`/],
    ['journal', '{"version":2}\n', /from a newer sf/],
  ])('a %s of %j is refused with advice, and kept', async (part, text, message) => {
    const { store, lock, plant, stored } = await scratch();
    const locked = await lock();
    await plant(part, text);
    const loss = part === 'state' ? /loses no VM, but it forgets what policies have changed/ : /loses no VM$/;
    const refusal = {
      name: 'Failure',
      problems: [{ message: expect.stringMatching(message), hint: expect.stringMatching(loss) }],
    };
    await expect(store.read()).rejects.toMatchObject(refusal);
    await expect(locked.record(entry('begin', 'web'))).rejects.toMatchObject(refusal);
    await expect(locked.save(stateOf({}))).rejects.toMatchObject(refusal);
    expect(await stored(part)).toBe(text);
  });
}
