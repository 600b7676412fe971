import type { RunRecord } from './history.js';
import type { JournalEntry, LockedState, State, Warn } from './store.js';

/** What a store does while it holds the lock. It gets one call at a time. */
export interface HeldState extends Omit<LockedState, 'record'> {
  append(entries: readonly JournalEntry[]): Promise<void>;
}

/** Puts overlapping calls in order. Journal entries that wait for their turn together share one write. */
export class InTurns implements LockedState {
  private queue: Promise<unknown> = Promise.resolve();
  private batch: { readonly entries: JournalEntry[]; readonly written: Promise<void> } | undefined;
  private released: Promise<void> | undefined;

  constructor(
    private readonly held: HeldState,
    /** Runs each call, and puts its failure in the operator's words. */
    private readonly explaining: <T>(work: () => Promise<T>) => Promise<T> = (work) => work(),
  ) {}

  read(): Promise<State> {
    return this.inTurn(() => this.held.read());
  }

  history(warn?: Warn): Promise<readonly RunRecord[]> {
    return this.inTurn(() => this.held.history(warn));
  }

  record(entry: JournalEntry): Promise<void> {
    if (!this.batch) {
      const entries: JournalEntry[] = [];
      const written = this.inTurn(() => {
        if (this.batch?.entries === entries) this.batch = undefined;
        return this.held.append(entries);
      });
      this.batch = { entries, written };
    }
    this.batch.entries.push(entry);
    return this.batch.written;
  }

  save(state: State): Promise<void> {
    return this.inTurn(() => this.held.save(state));
  }

  note(run: RunRecord): Promise<void> {
    return this.inTurn(() => this.held.note(run));
  }

  release(): Promise<void> {
    this.released ??= this.inTurn(() => this.held.release());
    return this.released;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.released) return Promise.reject(new Error('the state lock has been released'));
    this.batch = undefined;
    const result = this.queue.then(() => this.explaining(work));
    this.queue = result.catch(() => undefined);
    return result;
  }
}
