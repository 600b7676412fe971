// The server ties this lock to a session, and ends it with that session. The table `holder` only names who has it.
import { describeHolder, encodeHolder } from '../holder.js';
import type { LockOptions } from '../store.js';
import { waitForLock } from '../wait-for-lock.js';
import { sharedConnection } from './failures.js';
import { asAscii, lockNumber } from './schema.js';
import type { Session } from './session.js';

export interface AdvisoryLock {
  /** The server process that has it. A pooler may send a query to another, which must then write nothing. */
  readonly backend: number;
  /** Never fails, since the lock ends with the session in any case. */
  release(): Promise<void>;
}

/** The server needs a moment to notice that a client has died. */
const LINGERS_MS = 1000;

const HOLDING_BACKEND = `
  SELECT pid FROM pg_locks
  WHERE locktype = 'advisory' AND granted AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) = $1::bigint
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

/** A session may take its own lock twice, so one that a pooler shares must not even try. `taken` is then null. */
const TAKE = `
  SELECT pg_backend_pid() AS backend,
    CASE WHEN pg_backend_pid() NOT IN (${HOLDING_BACKEND}) THEN pg_try_advisory_lock($1::bigint) END AS taken`;

const NAME_HOLDER = `
  INSERT INTO smartfrog.holder (fleet, backend, identity) VALUES ($1, $2, $3)
  ON CONFLICT (fleet) DO UPDATE SET backend = $2, identity = $3`;

export async function acquireLock(session: Session, fleet: string, options: LockOptions): Promise<AdvisoryLock> {
  const number = lockNumber(`fleet ${fleet}`);
  const take = async (): Promise<{ backend: number } | undefined> => {
    const [attempt] = await session.query<{ backend: number; taken: boolean | null }>(TAKE, [number]);
    if (attempt?.taken === null) throw sharedConnection(session.address);
    return attempt?.taken ? attempt : undefined;
  };
  const holder = async (): Promise<string | undefined> => {
    const [row] = await session.query<{ identity: string }>(
      `SELECT identity FROM smartfrog.holder WHERE fleet = $2 AND backend IN (${HOLDING_BACKEND})`,
      [number, fleet],
    );
    return row && describeHolder(row.identity);
  };
  const release = async (): Promise<void> => {
    const ignore = (): void => undefined;
    await session
      .query('DELETE FROM smartfrog.holder WHERE fleet = $1 AND backend = pg_backend_pid()', [fleet])
      .catch(ignore);
    await session.query('SELECT pg_advisory_unlock($1::bigint)', [number]).catch(ignore);
  };

  const { backend } = await waitForLock({ take, holder, lingersMs: LINGERS_MS }, options);
  await session.query(NAME_HOLDER, [fleet, backend, asAscii(encodeHolder(options.command))]);
  return { backend, release };
}
