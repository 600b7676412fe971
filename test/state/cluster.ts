import { Client } from 'pg';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { startPostgres } from '../support/postgres.js';
import { storeAt } from './scratch.js';

const COLUMNS = { state: 'document', journal: 'entry', history: 'record', memory: 'document', decisions: 'record' };

async function connect(url) {
  const client = new Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  return async (text, values) => (await client.query(text, values)).rows;
}

/** A server for the tests of one `describe`. */
export function cluster() {
  let server;
  let count = 0;
  beforeAll(async () => void (server = await startPostgres()));
  afterAll(() => server?.stop());
  return {
    server: () => server,
    /** The state of the fleet `shop`, in a database of its own. `sql` runs there as the superuser. */
    async scratch(databaseOptions = '') {
      const database = `db${++count}`;
      await (
        await connect(server.url)
      )(`CREATE DATABASE ${database} ${databaseOptions}`);
      const urlFor = (login) => `postgres://${login}@127.0.0.1:${server.port}/${database}`;
      const sql = await connect(urlFor('sf'));
      return {
        ...storeAt(urlFor('sf')),
        database,
        urlFor,
        sql,
        plant: (part, ...texts) =>
          sql(`INSERT INTO smartfrog.${part} (fleet, ${COLUMNS[part]}) SELECT 'shop', unnest($1::text[])`, [texts]),
        edit: (from, to) => sql('UPDATE smartfrog.state SET document = replace(document, $1, $2)', [from, to]),
        wipe: () => sql('DROP SCHEMA smartfrog CASCADE'),
        async stored(part) {
          const table = part === 'lastJournal' ? 'journal' : part;
          const order = COLUMNS[table] === 'document' ? '' : 'ORDER BY position';
          const rows = await sql(`SELECT ${COLUMNS[table]} AS text FROM smartfrog.${table} ${order}`);
          return rows.map(({ text }) => text).join('');
        },
      };
    },
  };
}
