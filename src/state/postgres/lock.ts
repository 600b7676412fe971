// The server ties these locks to a session, and ends them with it. The tables `holder` and `leader` only name who has them.
import { describeHolder, encodeHolder } from '../holder.js';
import type { LockOptions } from '../store.js';
import { waitForLock } from '../wait-for-lock.js';
import { sharedConnection } from './failures.js';
import { asAscii, lockNumber } from './schema.js';
import type { Session } from './session.js';

export interface AdvisoryLock {
  /** The server process that has it. A pooler may send a query to another, which must then write nothing. */
  readonly backend: number;
  /** Runs `work` as one transaction of that process. */
  writing<T>(work: () => Promise<T>): Promise<T>;
  /** Closes the session too. Never fails, since the lock ends with the session in any case. */
  release(): Promise<void>;
}

/** One of a fleet's two locks, known by the table that names who has it. */
interface LockName {
  readonly table: 'holder' | 'leader';
  readonly fleet: string;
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

const numberOf = ({ table, fleet }: LockName): string => lockNumber(`${table === 'holder' ? 'fleet' : table} ${fleet}`);

function heldBy(backend: number, session: Session, name: LockName): AdvisoryLock {
  const ignore = (): void => undefined;
  return {
    backend,
    writing: (work) =>
      session.transaction(async () => {
        const own = await session.query('SELECT WHERE pg_backend_pid() = $1', [backend]);
        if (own.length === 0) throw sharedConnection(session.address);
        return work();
      }),
    async release() {
      await session
        .query(`DELETE FROM smartfrog.${name.table} WHERE fleet = $1 AND backend = pg_backend_pid()`, [name.fleet])
        .catch(ignore);
      await session.query('SELECT pg_advisory_unlock($1::bigint)', [numberOf(name)]).catch(ignore);
      await session.close();
    },
  };
}

/** Does not wait. If it throws, close the session, which may have the lock. */
export async function tryAdvisoryLock(
  session: Session,
  name: LockName,
  command: string,
): Promise<AdvisoryLock | undefined> {
  const [attempt] = await session.query<{ backend: number; taken: boolean | null }>(TAKE, [numberOf(name)]);
  if (attempt?.taken === null) throw sharedConnection(session.address);
  if (!attempt?.taken) return undefined;
  await session.query(
    `INSERT INTO smartfrog.${name.table} (fleet, backend, identity) VALUES ($1, $2, $3)
     ON CONFLICT (fleet) DO UPDATE SET backend = $2, identity = $3`,
    [name.fleet, attempt.backend, asAscii(encodeHolder(command))],
  );
  return heldBy(attempt.backend, session, name);
}

export async function holderOf(session: Session, name: LockName): Promise<string | undefined> {
  const [row] = await session.query<{ identity: string }>(
    `SELECT identity FROM smartfrog.${name.table} WHERE fleet = $2 AND backend IN (${HOLDING_BACKEND})`,
    [numberOf(name), name.fleet],
  );
  return row && describeHolder(row.identity);
}

export function acquireLock(session: Session, fleet: string, options: LockOptions): Promise<AdvisoryLock> {
  const name = { table: 'holder', fleet } as const;
  const take = (): Promise<AdvisoryLock | undefined> => tryAdvisoryLock(session, name, options.command);
  return waitForLock({ take, holder: () => holderOf(session, name), lingersMs: LINGERS_MS }, options);
}
