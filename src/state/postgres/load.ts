import { quoted } from '../../diagnostics/index.js';
import { decodeLine, decodeState, NOTHING_SAVED, type Place } from '../format.js';
import { decodeRuns } from '../history-format.js';
import type { RunRecord } from '../history.js';
import { replay } from '../replay.js';
import type { State, Warn } from '../store.js';
import { describeAddress } from './address.js';
import type { Session } from './session.js';

function placeOf(table: string, { address }: Session, fleet: string): Place {
  return {
    name: `the table \`smartfrog.${table}\` of ${describeAddress(address)}`,
    restore: 'restore it',
    discard: `delete its rows whose \`fleet\` is ${quoted(fleet)}`,
  };
}

/** Call it in a transaction, or with the lock held, so that no save comes between its queries. */
export async function load(session: Session, fleet: string): Promise<{ state: State; generation: number }> {
  const [row] = await session.query<{ document: string }>('SELECT document FROM smartfrog.state WHERE fleet = $1', [
    fleet,
  ]);
  const lines = await session.query<{ position: string; entry: string }>(
    'SELECT position, entry FROM smartfrog.journal WHERE fleet = $1 AND NOT superseded ORDER BY position',
    [fleet],
  );
  const saved = row ? decodeState(row.document, placeOf('state', session, fleet)) : NOTHING_SAVED;
  const journal = placeOf('journal', session, fleet);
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
  return decodeRuns(texts, placeOf('history', session, fleet).name, warn);
}
