import { open, rename, type FileHandle } from 'node:fs/promises';
import { errorCode } from '../../diagnostics/index.js';
import { encodeLine, encodeState } from '../format.js';
import type { RunRecord } from '../history.js';
import type { HeldState } from '../in-turns.js';
import type { JournalEntry, State, Warn } from '../store.js';
import { replaceFile, syncFolder } from './disk.js';
import { addToHistory, readHistory } from './history-file.js';
import type { Loaded } from './load.js';
import type { FileLock } from './lock.js';
import type { StatePaths } from './paths.js';

interface OpenJournal {
  readonly handle: FileHandle;
  readonly generation: number;
}

/** The state files while their lock is held. It loads them before it writes, so it never replaces what it cannot read. */
export class StateWriter implements HeldState {
  private journal: OpenJournal | undefined;

  constructor(
    private readonly paths: StatePaths,
    private readonly lock: FileLock,
    private readonly load: () => Promise<Loaded>,
  ) {}

  async read(): Promise<State> {
    return (await this.load()).state;
  }

  history(warn?: Warn): Promise<readonly RunRecord[]> {
    return readHistory(this.paths.history, warn);
  }

  async save(state: State): Promise<void> {
    this.lock.assertHeld();
    const { generation } = await this.load();
    await this.closeJournal();
    await replaceFile(this.paths.state, encodeState({ ...state, generation: generation + 1 }));
    await rename(this.paths.journal, this.paths.lastJournal).catch((thrown: unknown) => {
      if (errorCode(thrown) !== 'ENOENT') throw thrown;
    });
  }

  async note(run: RunRecord): Promise<void> {
    this.lock.assertHeld();
    await addToHistory(this.paths.history, run);
  }

  release(): Promise<void> {
    return this.closeJournal().finally(() => this.lock.release());
  }

  async append(entries: readonly JournalEntry[]): Promise<void> {
    this.lock.assertHeld();
    const { handle, generation } = this.journal ?? (await this.openJournal());
    try {
      await handle.appendFile(entries.map((entry) => encodeLine({ generation, entry })).join(''));
      await handle.datasync();
    } catch (thrown) {
      // Half a line may be there now. Opening the journal again mends it.
      await this.closeJournal();
      throw thrown;
    }
  }

  private async openJournal(): Promise<OpenJournal> {
    const { generation, mendedJournal } = await this.load();
    // Replaced rather than cut short, so that a reader never sees the old end run into a new line.
    if (mendedJournal !== undefined) await replaceFile(this.paths.journal, mendedJournal);
    this.journal = { handle: await open(this.paths.journal, 'a'), generation };
    await syncFolder(this.paths.folder);
    return this.journal;
  }

  private async closeJournal(): Promise<void> {
    const handle = this.journal?.handle;
    this.journal = undefined;
    await handle?.close();
  }
}
