// What every state store offers. State holds only what the hosts cannot tell, so losing it loses no VM.
import type { Size } from '../fleet/index.js';

export interface Sighting {
  readonly host: string;
  readonly size: Size;
  readonly protect: boolean;
  readonly dependsOn: readonly string[];
}

export interface State {
  /** Hosts that have been observed at least once. */
  readonly hosts: readonly string[];
  /** Where each VM was last seen. */
  readonly vms: ReadonlyMap<string, Sighting>;
}

export type JournalEntry = {
  readonly step: string;
  readonly action: 'create' | 'migrate' | 'resize' | 'update' | 'delete';
  readonly vm: string;
  /** Where the VM is after the step; for a delete, where it was. */
  readonly host: string;
  readonly from?: string;
  /** After the step; absent for a delete. */
  readonly sighting?: Sighting;
} & ({ readonly event: 'begin' } | { readonly event: 'done' } | { readonly event: 'failed'; readonly error: string });

export interface StoredState extends State {
  /** Begun and not done: they failed, or their run died or is still at work. Each may have taken effect. */
  readonly unfinished: readonly JournalEntry[];
}

export interface LockOptions {
  /** Shown to whoever finds the lock held. */
  readonly command: string;
  readonly timeoutMs: number;
  /** Called when waiting begins, and again whenever the holder changes. */
  readonly onWait?: (holder: string) => void;
}

/** One fleet's state. Whatever the operator can mend is thrown as a Failure. */
export interface StateStore {
  /** Takes no lock and creates nothing. Empty if there is no state. */
  read(): Promise<StoredState>;
  lock(options: LockOptions): Promise<LockedState>;
}

/** Calls take effect in the order in which they are made. */
export interface LockedState {
  read(): Promise<StoredState>;
  /** Durable once it resolves. If it rejects, the step must not start. */
  record(entry: JournalEntry): Promise<void>;
  /** Replaces the state atomically, then starts a fresh journal. */
  save(state: State): Promise<void>;
  /** Waits for pending writes. Calling it again does nothing. */
  release(): Promise<void>;
}
