// The tables. Their text is the JSON of the file store, in `text` columns: `jsonb` refuses NUL and lone surrogates.
import { createHash } from 'node:crypto';
import { listed, quoted } from '../../diagnostics/index.js';
import { damaged, tooNew } from '../format.js';
import { schemaPlace } from './failures.js';
import type { Session } from './session.js';

const SCHEMA_VERSION = 1;

// An identity column, unlike a serial one, needs no grant on its sequence.
const IN_ORDER = 'fleet text, position bigint GENERATED ALWAYS AS IDENTITY, PRIMARY KEY (fleet, position)';
const HOLDER = 'fleet text PRIMARY KEY, backend integer NOT NULL, identity text NOT NULL';
const TABLES = {
  format: 'version integer PRIMARY KEY',
  state: 'fleet text PRIMARY KEY, document text NOT NULL',
  journal: `${IN_ORDER}, entry text NOT NULL, superseded boolean NOT NULL DEFAULT false`,
  history: `${IN_ORDER}, record text NOT NULL`,
  holder: HOLDER,
  leader: HOLDER,
  memory: 'fleet text PRIMARY KEY, document text NOT NULL',
  decisions: `${IN_ORDER}, record text NOT NULL`,
};
const NAMES = Object.keys(TABLES);

/** The number of an advisory lock. It is positive, and has too many bits to meet another by chance. */
export function lockNumber(name: string): string {
  return String(createHash('sha256').update(`smartfrog ${name}`).digest().readBigUInt64BE() >> 1n);
}

/** The catalogue is open to every role, so a lack of privileges is never taken for a lack of state. */
const PRESENT = `
  SELECT relname AS name FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
  WHERE nspname = 'smartfrog' AND relname IN (${NAMES.map((name) => `'${name}'`).join(', ')})`;

/** One statement, so that a run which dies or is suspended can neither leave half of it nor hold up the others. */
const CREATE = `
  DO $$ BEGIN
    PERFORM pg_advisory_xact_lock(${lockNumber('schema')});
    IF EXISTS (${PRESENT}) THEN RETURN; END IF;
    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'smartfrog') THEN CREATE SCHEMA smartfrog; END IF;
    ${Object.entries(TABLES)
      .map(([name, columns]) => `CREATE TABLE smartfrog.${name} (${columns});`)
      .join('\n')}
    INSERT INTO smartfrog.format VALUES (${SCHEMA_VERSION});
  END $$`;

/** False if there are no tables yet. Throws if they are not the ones that this sf knows. */
export async function hasSchema(session: Session): Promise<boolean> {
  const present = (await session.query<{ name: string }>(PRESENT)).map(({ name }) => name);
  if (present.length === 0) return false;
  const place = schemaPlace(session.address);
  const rows = await session.query<{ version: unknown }>('SELECT version FROM smartfrog.format ORDER BY 1 DESC');
  const version = rows[0]?.version;
  if (typeof version === 'number' && version > SCHEMA_VERSION) throw tooNew(place, version, SCHEMA_VERSION);
  if (version !== SCHEMA_VERSION || rows.length > 1) throw damaged(place, 'the table `format` has no valid version');
  const missing = NAMES.filter((name) => !present.includes(name));
  if (missing.length > 0) throw damaged(place, `it has no table ${listed(missing.map(quoted), { joiner: 'or' })}`);
  return true;
}

export async function ensureSchema(session: Session): Promise<void> {
  if (await hasSchema(session)) return;
  await session.query(CREATE);
  // Another sf may have come first.
  await hasSchema(session);
}

/** The same JSON in ASCII, which a database of any encoding can hold. */
export function asAscii(json: string): string {
  return json.replace(/[\u0080-\uFFFF]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
