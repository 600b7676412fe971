import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { NOTHING_REMEMBERED } from '../../src/state/index.js';
import { skipPostgres } from '../support/postgres.js';
import { cluster } from './cluster.js';
import { actedAt, decision, entry, expectDeposed, NOW, placementIn, run, stateOf, storeAt } from './scratch.js';

const failure = (message, hint = '') => ({
  name: 'Failure',
  problems: [{ message: expect.stringContaining(message), hint: expect.stringContaining(hint) }],
});

const sessionsIn = (database) => `pg_stat_activity WHERE application_name = 'sf' AND datname = '${database}'`;

describe.skipIf(skipPostgres)('the PostgreSQL store', () => {
  const { scratch, server } = cluster();

  /** Stands between the store and the server. */
  async function network(url) {
    const sockets = [];
    const proxy = createServer((near) => {
      const far = connect(server().port, '127.0.0.1');
      sockets.push(...[near, far].map((socket) => socket.on('error', () => undefined)));
      near.pipe(far).pipe(near);
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const cut = () => sockets.forEach((socket) => socket.destroy());
    onTestFinished(() => void (cut(), proxy.close()));
    const silence = () => sockets.forEach((socket) => socket.unpipe());
    return { url: url.replace(`:${server().port}/`, `:${proxy.address().port}/`), cut, silence };
  }

  test('reading creates nothing', async () => {
    const { store, sql } = await scratch();
    expect([await store.read(), await store.history()]).toEqual([stateOf({}), []]);
    expect([await store.memory(), await store.decisions()]).toEqual([NOTHING_REMEMBERED, []]);
    expect(await sql(`SELECT FROM pg_namespace WHERE nspname = 'smartfrog'`)).toEqual([]);
  });

  test('ten first runs make the tables once, whatever the isolation level', async () => {
    const { store, sql, database } = await scratch();
    await sql(`ALTER DATABASE ${database} SET default_transaction_isolation = serializable`);
    const turn = async () => (await store.lock({ ...NOW, timeoutMs: 100_000 })).release();
    await Promise.all(Array.from({ length: 10 }, turn));
    expect(await sql('SELECT version FROM smartfrog.format')).toEqual([{ version: 1 }]);
  });

  test('a fleet of the same name in another database has its own lock and holder', async () => {
    const [one, other] = [await scratch(), await scratch()];
    await one.lock();
    await other.lock({ ...NOW, command: 'sf import' });
    await expect(other.store.lock(NOW)).rejects.toThrow('`sf import`');
  });

  test.each([
    ['UPDATE smartfrog.format SET version = 2; DROP TABLE smartfrog.holder', 'is from a newer sf', 'upgrade sf'],
    ['DELETE FROM smartfrog.format', 'has no valid version', 'restore it'],
    ['DROP TABLE smartfrog.format', 'is damaged', 'restore it'],
    ['DROP TABLE smartfrog.journal', 'it has no table `journal`', 'restore it'],
    ['ALTER TABLE smartfrog.journal DROP entry', 'is damaged: column "entry"', 'restore it'],
  ])('after %s, the schema is refused and left alone', async (change, message, hint) => {
    const { store, lock, sql, stored } = await scratch();
    const first = await lock();
    await Promise.all([first.save(stateOf({ db: 'h1' })), first.release()]);
    await sql(change);
    const columns = `SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'smartfrog'`;
    const contents = async () => [await sql(`${columns} ORDER BY 1, 2`), await stored('state')];
    const before = await contents();
    await expect(store.read()).rejects.toMatchObject(failure(message, hint));
    await expect(lock().then((locked) => locked.save(stateOf({})))).rejects.toMatchObject(failure(message, hint));
    expect(await contents()).toEqual(before);
  });

  test('a schema that was set aside as advised is made anew', async () => {
    const { store, lock, sql } = await scratch();
    await (await lock()).release();
    await sql('DELETE FROM smartfrog.format; ALTER SCHEMA smartfrog RENAME TO aside');
    await (await lock()).save(stateOf({ db: 'h1' }));
    expect(placementIn(await store.read())).toEqual({ db: 'h1' });
  });

  test('a database of another encoding holds any text', async () => {
    const { store, lock } = await scratch(`ENCODING 'LATIN1' TEMPLATE template0`);
    const locked = await lock({ ...NOW, command: '東京' });
    await Promise.all([
      locked.save(stateOf({ 東: '😀' })),
      locked.record(entry('done', '京')),
      locked.note(run('é東')),
    ]);
    expect([placementIn(await store.read()), await store.history()]).toEqual([{ 東: '😀', 京: 'h1' }, [run('é東')]]);
  });

  test('entries that are recorded together share one transaction', async () => {
    const { lock, sql } = await scratch();
    const locked = await lock();
    await Promise.all(Array.from({ length: 3000 }, (_, index) => locked.record(entry('begin', `vm${index}`))));
    expect(await sql('SELECT count(*) FROM smartfrog.journal GROUP BY xmin::text')).toEqual([{ count: '3000' }]);
  });

  test('a save that the server refuses half-way changes nothing, and keeps the lock', async () => {
    const { store, lock, sql } = await scratch();
    const locked = await lock();
    await Promise.all([locked.save(stateOf({ db: 'h1' })), locked.record(entry('done', 'web'))]);
    await sql(`
      CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
      CREATE TRIGGER no_room BEFORE UPDATE ON smartfrog.journal EXECUTE FUNCTION no_room()`);
    await expect(locked.save(stateOf({}))).rejects.toMatchObject(failure('cannot use the state', 'free some space'));
    await locked.record(entry('done', 'later'));
    expect(placementIn(await store.read())).toEqual({ db: 'h1', web: 'h1', later: 'h1' });
  });

  test('each role needs only the privileges that the manual lists', async () => {
    const { urlFor, sql } = await scratch();
    await sql('CREATE ROLE first LOGIN; CREATE ROLE writer LOGIN; CREATE ROLE reader LOGIN');
    const [first, writer, reader] = ['first', 'writer', 'reader'].map((role) => storeAt(urlFor(role)));
    const denied = failure('permission denied', 'needs USAGE on the schema');
    await expect(first.store.lock(NOW)).rejects.toMatchObject(denied);
    await sql('CREATE SCHEMA smartfrog AUTHORIZATION first');
    await (await first.lock()).release();
    await expect(reader.store.read()).rejects.toMatchObject(denied);

    await sql(`
      GRANT USAGE ON SCHEMA smartfrog TO writer, reader;
      GRANT SELECT ON ALL TABLES IN SCHEMA smartfrog TO writer, reader;
      GRANT INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA smartfrog TO writer`);
    await expect(reader.store.lock(NOW)).rejects.toMatchObject(denied);
    await sql('ALTER ROLE reader SET default_transaction_read_only = on');
    await expect(reader.store.lock(NOW)).rejects.toMatchObject(failure('read-only', 'primary server'));
    const locked = await writer.lock();
    await Promise.all([
      locked.record(entry('done', 'web')),
      locked.save(stateOf({ db: 'h1' })),
      locked.note(run('r1')),
    ]);
    expect([await reader.store.read(), await reader.store.history()]).toEqual([stateOf({ db: 'h1' }), [run('r1')]]);
    const leadership = await writer.lead();
    await Promise.all([leadership.remember(actedAt(1)), leadership.decide([decision('grow')]), leadership.release()]);
    expect([await reader.store.memory(), await reader.store.decisions()]).toEqual([actedAt(1), [decision('grow')]]);
    await expect(reader.store.lead()).rejects.toMatchObject(failure('read-only'));
  });

  test("the server's time limits end neither an idle holder nor a write that has to wait", async () => {
    const { store, lock, lead, sql, database } = await scratch();
    for (const setting of ['idle_session_timeout', 'statement_timeout', 'lock_timeout'])
      await sql(`ALTER DATABASE ${database} SET ${setting} = 1000`);
    const [locked, leadership] = [await lock(), await lead()];
    await sleep(1200);
    await leadership.confirm();
    await sql('BEGIN; LOCK smartfrog.journal');
    await Promise.all([locked.record(entry('done', 'web')), sleep(1200).then(() => sql('COMMIT'))]);
    expect(placementIn(await store.read())).toEqual({ web: 'h1' });
  });

  test.each(['terminated', 'cut', 'silent'])('a holder whose connection is %s writes no more', async (fate) => {
    const { store, location, lock, sql, database } = await scratch();
    const { url, cut, silence } = await network(location);
    const locked = await storeAt(fate === 'silent' ? `${url}?query_timeout=3000` : url).lock();
    await locked.record(entry('done', 'web'));
    const terminate = () => sql(`SELECT pg_terminate_backend(pid, 60000) FROM ${sessionsIn(database)}`);
    await { terminated: terminate, cut, silent: silence }[fate]();

    const lost = failure('lost the connection', 'no further step can start');
    await expect(locked.record(entry('done', 'db'))).rejects.toMatchObject(lost);
    await expect(locked.save(stateOf({}))).rejects.toMatchObject(lost);
    await expect(locked.note(run('r1'))).rejects.toMatchObject(lost);
    await locked.release();
    cut();
    await lock({ ...NOW, timeoutMs: 60_000 });
    expect([placementIn(await store.read()), await store.history()]).toEqual([{ web: 'h1' }, []]);
  });

  test.each(['terminated', 'cut', 'silent'])('a leader whose connection is %s is deposed', async (fate) => {
    const { store, location, lead, sql, database } = await scratch();
    const { url, cut, silence } = await network(location);
    const leadership = await storeAt(fate === 'silent' ? `${url}?query_timeout=3000` : url).lead();
    await leadership.remember(actedAt(1));
    const terminate = () => sql(`SELECT pg_terminate_backend(pid, 60000) FROM ${sessionsIn(database)}`);
    await { terminated: terminate, cut, silent: silence }[fate]();
    await expect(leadership.confirm()).rejects.toThrow('no longer leads the fleet: lost the connection');
    await expectDeposed(leadership);
    cut();
    await vi.waitFor(lead, { timeout: 30_000 });
    expect([await store.memory(), await store.decisions()]).toEqual([actedAt(1), []]);
  });

  test('a standby keeps one connection, and does not fail when the server has closed it', async () => {
    const { store, location, sql, database } = await scratch();
    await storeAt(`${location}?application_name=leader`).lead();
    const backendsAfterRounds = async () => {
      for (let round = 0; round < 5; round++) await store.read().then(() => store.lead());
      return vi.waitFor(async () => {
        const backends = await sql(`SELECT pid FROM ${sessionsIn(database)}`);
        expect(backends).toHaveLength(1);
        return backends;
      }, 30_000);
    };
    const kept = await backendsAfterRounds();
    expect(await backendsAfterRounds()).toEqual(kept);
    await sql(`SELECT pg_terminate_backend(pid, 60000) FROM ${sessionsIn(database)}`);
    expect(await backendsAfterRounds()).not.toEqual(kept);
  });

  test('a state that was read before is refused once the schema is newer', async () => {
    const { store, lock, sql } = await scratch();
    await (await lock()).save(stateOf({ db: 'h1' }));
    await store.read();
    await sql('UPDATE smartfrog.format SET version = 2');
    await expect(store.read()).rejects.toThrow('from a newer sf');
  });

  test('a holder that was busy for longer than the time limit does not blame the server', async () => {
    const { location } = await scratch();
    const locked = await storeAt(`${location}?query_timeout=2000`).lock();
    const reading = locked.history();
    for (let turn = 0; turn < 20; turn++) await null;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2200);
    expect(await reading).toEqual([]);
  });
});
