import { encodeLine, encodeState } from '../format.js';
import { encodeRun, makeRoom } from '../history-format.js';
import type { RunRecord } from '../history.js';
import type { HeldState } from '../in-turns.js';
import type { JournalEntry, State, Warn } from '../store.js';
import { sharedConnection } from './failures.js';
import { historyRows, loadHistory, type StateLoader } from './load.js';
import type { AdvisoryLock } from './lock.js';
import { asAscii } from './schema.js';
import type { Session } from './session.js';

/** One statement, since each step waits for it. */
const APPEND = `
  INSERT INTO smartfrog.journal (fleet, entry)
  SELECT $1, entry FROM unnest($2::text[]) WITH ORDINALITY AS batch (entry, turn)
  WHERE pg_backend_pid() = $3 ORDER BY turn
  RETURNING position`;

const SAVE = `
  INSERT INTO smartfrog.state (fleet, document) VALUES ($1, $2) ON CONFLICT (fleet) DO UPDATE SET document = $2`;

/** The last journal that had steps stays, for people to read. */
const START_JOURNAL = `
  WITH ended AS (UPDATE smartfrog.journal SET superseded = true WHERE fleet = $1 AND NOT superseded RETURNING position)
  DELETE FROM smartfrog.journal WHERE fleet = $1 AND superseded AND EXISTS (SELECT FROM ended)`;

/**
 * A fleet's rows while its lock is held. Every write goes through the lock's own session, so none can outlive the lock.
 * It loads the state before it writes, so it never replaces what it cannot read.
 */
export class RowWriter implements HeldState {
  private generation: number | undefined;

  constructor(
    private readonly session: Session,
    private readonly fleet: string,
    private readonly lock: AdvisoryLock,
    private readonly loader: StateLoader,
  ) {}

  async read(): Promise<State> {
    return (await this.loader.load(this.session)).state;
  }

  history(warn?: Warn): Promise<readonly RunRecord[]> {
    return loadHistory(this.session, this.fleet, warn);
  }

  async append(entries: readonly JournalEntry[]): Promise<void> {
    const { session, fleet } = this;
    const generation = (this.generation ??= (await this.loader.load(session)).generation);
    const lines = entries.map((entry) => asAscii(encodeLine({ generation, entry }).trimEnd()));
    const written = await session.query(APPEND, [fleet, lines, this.lock.backend]);
    if (written.length === 0) throw sharedConnection(session.address);
  }

  async save(state: State): Promise<void> {
    const { session, fleet } = this;
    this.generation = await this.lock.writing(async () => {
      const generation = (await this.loader.load(session)).generation + 1;
      await session.query(SAVE, [fleet, asAscii(encodeState({ ...state, generation }))]);
      await session.query(START_JOURNAL, [fleet]);
      return generation;
    });
  }

  note(run: RunRecord): Promise<void> {
    const { session, fleet } = this;
    const text = asAscii(encodeRun(run));
    return this.lock.writing(async () => {
      const { replaced, expired } = makeRoom(await historyRows(session, fleet), { id: run.id, text });
      const positions = Array.from(expired, ({ position }) => position);
      await session.query('DELETE FROM smartfrog.history WHERE fleet = $1 AND position = ANY ($2)', [fleet, positions]);
      if (replaced)
        await session.query('UPDATE smartfrog.history SET record = $2 WHERE fleet = $1 AND position = $3', [
          fleet,
          text,
          replaced.position,
        ]);
      else await session.query('INSERT INTO smartfrog.history (fleet, record) VALUES ($1, $2)', [fleet, text]);
    });
  }

  release(): Promise<void> {
    return this.lock.release();
  }
}
