// The rows of the daemon that leads.
import { decodeDecisions } from '../decision-format.js';
import { countExpired, extentOf, fits, type Extent } from '../decision-limits.js';
import type { DaemonMemory, Decision, Election } from '../leader.js';
import { decodeMemory, replacesMemory } from '../memory-format.js';
import type { Warn } from '../store.js';
import { LEADING_COMMAND, Tenure, type HeldLead } from '../tenure.js';
import { rowsPlace, tableName } from './failures.js';
import { holderOf, tryAdvisoryLock, type AdvisoryLock } from './lock.js';
import { asAscii, ensureSchema } from './schema.js';
import type { Session } from './session.js';

const STILL_NAMED = 'SELECT FROM smartfrog.leader WHERE fleet = $1 AND backend = $2 AND backend = pg_backend_pid()';
const REMEMBER = `
  INSERT INTO smartfrog.memory (fleet, document) VALUES ($1, $2) ON CONFLICT (fleet) DO UPDATE SET document = $2`;
const APPEND = `
  INSERT INTO smartfrog.decisions (fleet, record)
  SELECT $1, record FROM unnest($2::text[]) WITH ORDINALITY AS batch (record, turn) ORDER BY turn`;
const SIZES = 'SELECT position, octet_length(record) AS size FROM smartfrog.decisions WHERE fleet = $1 ORDER BY 1';
const TRIM = 'DELETE FROM smartfrog.decisions WHERE fleet = $1 AND position <= $2';

async function memoryText(session: Session, fleet: string): Promise<string | undefined> {
  const query = 'SELECT document FROM smartfrog.memory WHERE fleet = $1';
  return (await session.query<{ document: string }>(query, [fleet]))[0]?.document;
}

export async function loadMemory(session: Session, fleet: string, warn: Warn | undefined): Promise<DaemonMemory> {
  return decodeMemory(await memoryText(session, fleet), rowsPlace('memory', session.address, fleet), warn);
}

export async function loadDecisions(session: Session, fleet: string, warn: Warn | undefined): Promise<Decision[]> {
  const query = 'SELECT record FROM smartfrog.decisions WHERE fleet = $1 ORDER BY position';
  const texts = (await session.query<{ record: string }>(query, [fleet])).map(({ record }) => record);
  return decodeDecisions(texts, tableName('decisions', session.address), warn);
}

/** Every write goes through the lock's own session, so none can outlive the lead. */
class LeaderRows implements HeldLead {
  /** Of the decisions, as the last write left them. */
  private extent: Extent | undefined;

  constructor(
    private readonly session: Session,
    private readonly fleet: string,
    private readonly lock: AdvisoryLock,
  ) {}

  /** The lock would outlast a schema that is set aside, and only a new election makes the tables again. */
  async assertHeld(): Promise<void> {
    const { session, fleet, lock } = this;
    if ((await session.query(STILL_NAMED, [fleet, lock.backend])).length === 0)
      throw new Error(`${tableName('leader', session.address)} does not name its connection`);
  }

  writeMemory(json: string): Promise<void> {
    const { session, fleet } = this;
    const text = asAscii(json);
    return this.lock.writing(async () => {
      if (replacesMemory(text, await memoryText(session, fleet), rowsPlace('memory', session.address, fleet)))
        await session.query(REMEMBER, [fleet, text]);
    });
  }

  async addDecisions(texts: readonly string[]): Promise<void> {
    const records = texts.map(asAscii);
    const sizes = records.map(({ length }) => length);
    const after = this.extent && extentOf(sizes, this.extent);
    this.extent = await this.lock.writing(async () => {
      await this.session.query(APPEND, [this.fleet, records]);
      return after && fits(after) ? after : this.trim();
    });
  }

  release(): Promise<void> {
    return this.lock.release();
  }

  private async trim(): Promise<Extent> {
    const rows = await this.session.query<{ position: string; size: number }>(SIZES, [this.fleet]);
    const sizes = rows.map(({ size }) => size);
    const expired = countExpired(sizes);
    if (expired > 0) await this.session.query(TRIM, [this.fleet, rows[expired - 1]?.position]);
    return extentOf(sizes.slice(expired));
  }
}

/** A leadership takes the session over. */
export async function elect(session: Session, fleet: string): Promise<Election> {
  await ensureSchema(session);
  const name = { table: 'leader', fleet } as const;
  const lock = await tryAdvisoryLock(session, name, LEADING_COMMAND);
  return lock
    ? { leadership: new Tenure(new LeaderRows(session, fleet, lock)) }
    : { leader: await holderOf(session, name) };
}
