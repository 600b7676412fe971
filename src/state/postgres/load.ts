import { decodeLine, decodeState, NOTHING_SAVED } from '../format.js';
import { decodeRuns } from '../history-format.js';
import type { RunRecord } from '../history.js';
import { replay } from '../replay.js';
import type { State, Warn } from '../store.js';
import { rowsPlace, tableName } from './failures.js';
import type { Session } from './session.js';

interface Loaded {
  readonly state: State;
  readonly generation: number;
}

/**
 * Differs after any write, by sf or by hand, since `xmin` is the transaction that wrote a row. A server that was
 * restored or replaced may use those numbers again, but it has another time of starting.
 */
const REVISION = `
  SELECT ROW(
    pg_postmaster_start_time(),
    ARRAY(SELECT version FROM smartfrog.format),
    (SELECT ROW(tableoid, xmin, octet_length(document)) FROM smartfrog.state WHERE fleet = $1),
    (SELECT ROW(max(tableoid), count(*), sum(position), sum(xmin::text::bigint), sum(octet_length(entry)))
      FROM smartfrog.journal WHERE fleet = $1 AND NOT superseded)
  )::text AS revision`;

/** Fetches and decodes a fleet's state only when its rows have changed. */
export class StateLoader {
  private last: { readonly revision: string | undefined; readonly loaded: Loaded } | undefined;

  constructor(private readonly fleet: string) {}

  /** The state that was last loaded, if it is still the one stored. It takes one query, and so no transaction. */
  async unchanged(session: Session): Promise<State | undefined> {
    const { last } = this;
    return last && last.revision === (await this.revision(session)) ? last.loaded.state : undefined;
  }

  /** Call it in a transaction, or with the lock held, so that no save comes between its queries. */
  async load(session: Session): Promise<Loaded> {
    const revision = await this.revision(session);
    if (!this.last || this.last.revision !== revision)
      this.last = { revision, loaded: await fetchState(session, this.fleet) };
    return this.last.loaded;
  }

  private async revision(session: Session): Promise<string | undefined> {
    return (await session.query<{ revision: string }>(REVISION, [this.fleet]))[0]?.revision;
  }
}

async function fetchState(session: Session, fleet: string): Promise<Loaded> {
  const [row] = await session.query<{ document: string }>('SELECT document FROM smartfrog.state WHERE fleet = $1', [
    fleet,
  ]);
  const lines = await session.query<{ position: string; entry: string }>(
    'SELECT position, entry FROM smartfrog.journal WHERE fleet = $1 AND NOT superseded ORDER BY position',
    [fleet],
  );
  const saved = row ? decodeState(row.document, rowsPlace('state', session.address, fleet)) : NOTHING_SAVED;
  const journal = rowsPlace('journal', session.address, fleet);
  const entries = lines.map(
    ({ position, entry }) => decodeLine(entry, journal, `the entry at position ${position}`).entry,
  );
  return { state: replay(saved, entries), generation: saved.generation };
}

export function historyRows(session: Session, fleet: string): Promise<{ position: string; text: string }[]> {
  return session.query('SELECT position, record AS text FROM smartfrog.history WHERE fleet = $1 ORDER BY position', [
    fleet,
  ]);
}

export async function loadHistory(session: Session, fleet: string, warn: Warn | undefined): Promise<RunRecord[]> {
  const texts = (await historyRows(session, fleet)).map(({ text }) => text);
  return decodeRuns(texts, tableName('history', session.address), warn);
}
