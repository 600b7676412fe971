import { hostname } from 'node:os';
import { expect, test, vi } from 'vitest';
import { NOTHING_REMEMBERED, openStateStore } from '../../../src/state/index.js';
import { actedAt, BLOCK, decision, expectDeposed, NOW, stateOf, storeAt } from '../scratch.js';

/** The server needs a moment to notice a death. */
const PATIENTLY = { timeout: 30_000 };

export function leadContract(scratch) {
  test('of ten that stand at once, one leads, and the others learn who', async () => {
    const { location, store } = await scratch();
    const elections = await Promise.all(Array.from({ length: 10 }, () => openStateStore(location, 'shop').lead()));
    const winners = elections.flatMap(({ leadership }) => leadership ?? []);
    expect(winners).toHaveLength(1);
    expect(await store.lead()).toEqual({ leader: expect.stringContaining(`(pid ${process.pid}, \`sf daemon\``) });
    await winners[0].release();
  });

  test('the lead hinders neither the lock nor the lead of another fleet', async () => {
    const { location, store, lead, lock } = await scratch();
    const first = await lock();
    const leadership = await lead();
    await first.release();
    await (await lock()).save(stateOf({}));
    const other = openStateStore(location, 'Shop');
    const elected = (await other.lead()).leadership;
    await Promise.all([elected.remember(actedAt(1)), elected.decide([decision('grow')]), elected.release()]);
    expect([await store.memory(), await store.decisions()]).toEqual([NOTHING_REMEMBERED, []]);
    await leadership.confirm();
    await leadership.release();
    await expect(store.lock(NOW)).rejects.toThrow('`sf apply`');
  });

  test('a leader keeps the lead while it is suspended, and a standby has it, and its memory, once it dies', async () => {
    const { store, lead, elsewhere } = await scratch();
    const leader = elsewhere(`
      const { leadership } = await store.lead();
      await leadership.remember({ ...(await store.memory()), policies: new Map([['grow', { actedAt: 7 }]]) });
      ${BLOCK}`);
    expect(await leader.nextLine()).toBe('held');
    leader.child.kill('SIGSTOP');
    for (let round = 0; round < 5; round++)
      expect((await store.lead()).leader).toContain(` on ${hostname()} (pid ${leader.child.pid},`);
    await leader.kill();
    const leadership = await vi.waitFor(lead, PATIENTLY);
    expect(await store.memory()).toEqual(actedAt(7));
    expect(await store.lead()).toEqual({ leader: expect.stringContaining(`pid ${process.pid},`) });
    await leadership.confirm();
  });

  test('a release waits for pending writes, frees the lead at once, and ends all writing', async () => {
    const { store, lead } = await scratch();
    const first = await lead();
    await Promise.all([
      first.remember(actedAt(1)),
      first.remember(actedAt(2)),
      first.decide([decision('a')]),
      first.release(),
    ]);
    const second = await lead();
    await expectDeposed(first);
    await second.confirm();
    expect([await store.memory(), await store.decisions()]).toEqual([actedAt(2), [decision('a')]]);
  });

  test('a leader whose state is deleted is deposed, and writes nothing into the next', async () => {
    const { store, location, lead, wipe } = await scratch();
    const first = await lead();
    await first.decide([decision('old')]);
    await wipe();
    await (await storeAt(location).lock()).release();
    await expectDeposed(first);
    const second = await lead();
    await second.decide([decision('new')]);
    await expectDeposed(first);
    expect([await store.memory(), await store.decisions()]).toEqual([NOTHING_REMEMBERED, [decision('new')]]);
  });

  test.skipIf(process.platform !== 'linux')(
    'rounds leave no descriptor or listener, and hold no process open',
    async () => {
      const { elsewhere } = await scratch();
      const daemon = elsewhere(`
      const { readdirSync } = await import('node:fs');
      const counts = () => [readdirSync('/proc/self/fd').length, ...process.eventNames().map((name) => process.listenerCount(name))];
      console.log('stdout is open');
      for (let round = 1; round <= 30; round++) {
        const { leadership } = await store.lead();
        await store.lead();
        await leadership.remember({ ...(await store.memory()), moves: [{ vm: 'db', at: round }] });
        for (const each of [1, 2]) await leadership.decide([${JSON.stringify(decision('grow'))}]);
        const locked = await store.lock(${JSON.stringify(NOW)});
        await locked.save(await store.read());
        await Promise.all([locked.release(), leadership.release(), store.read(), store.decisions()]);
        if (round % 15 === 0) console.log(counts().join());
      }`);
      await daemon.nextLine();
      expect(await daemon.nextLine()).toBe(await daemon.nextLine());
      expect(await daemon.ended).toBe(0);
    },
  );
}
