import { open, rename, type FileHandle } from 'node:fs/promises';
import { errorCode } from '../../diagnostics/index.js';
import type { JournalEntry, LockedState, State } from '../store.js';
import { replaceFile, syncFolder, writingTo } from './disk.js';
import { encodeLine, encodeState } from './format.js';
import { load } from './load.js';
import type { FileLock } from './lock.js';
import type { StatePaths } from './paths.js';

interface OpenJournal {
  readonly handle: FileHandle;
  readonly generation: number;
}

/** The state files while their lock is held. It loads them before it writes, so it never replaces what it cannot read. */
export class StateWriter implements LockedState {
  private queue: Promise<unknown> = Promise.resolve();
  /** Entries that wait for their turn, and will share one fsync. */
  private batch: { readonly entries: JournalEntry[]; readonly written: Promise<void> } | undefined;
  private journal: OpenJournal | undefined;
  private released: Promise<void> | undefined;

  constructor(
    private readonly paths: StatePaths,
    private readonly lock: FileLock,
  ) {}

  read(): Promise<State> {
    return this.inTurn(async () => (await load(this.paths)).state);
  }

  record(entry: JournalEntry): Promise<void> {
    if (!this.batch) {
      const entries: JournalEntry[] = [];
      const written = this.inTurn(() => {
        if (this.batch?.entries === entries) this.batch = undefined;
        return this.append(entries);
      });
      this.batch = { entries, written };
    }
    this.batch.entries.push(entry);
    return this.batch.written;
  }

  save(state: State): Promise<void> {
    return this.inTurn(async () => {
      this.lock.assertHeld();
      const { generation } = await load(this.paths);
      await this.closeJournal();
      await replaceFile(this.paths.state, encodeState({ ...state, generation: generation + 1 }));
      await rename(this.paths.journal, this.paths.lastJournal).catch((thrown: unknown) => {
        if (errorCode(thrown) !== 'ENOENT') throw thrown;
      });
    });
  }

  release(): Promise<void> {
    this.released ??= this.inTurn(() => this.closeJournal().finally(() => this.lock.release()));
    return this.released;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.released) return Promise.reject(new Error('the state lock has been released'));
    this.batch = undefined;
    const result = this.queue.then(() => writingTo(this.paths.folder, work));
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async append(entries: readonly JournalEntry[]): Promise<void> {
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
    const { generation, mendedJournal } = await load(this.paths);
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
