// What every state store offers. State holds only what the hosts cannot tell, so losing it loses no VM.
import type { Problem } from '../diagnostics/index.js';
import type { Override, Size } from '../fleet/index.js';
import type { RunRecord } from './history.js';
import type { DaemonMemory, Decision, Election } from './leader.js';

export interface Sighting {
  readonly host: string;
  readonly size: Size;
  readonly protect: boolean;
  readonly dependsOn: readonly string[];
  /** It was imported, and no apply has seen a declaration of it yet. */
  readonly awaitsDeclaration?: boolean | undefined;
  /** This state has never seen it declared. An override that was lost with an earlier state may have made it. */
  readonly unclaimed?: boolean | undefined;
}

export interface State {
  /** Hosts that have been observed at least once. */
  readonly hosts: readonly string[];
  /** Where each VM was last seen. */
  readonly vms: ReadonlyMap<string, Sighting>;
  /** Begun and not done: they failed, or their run died or is still at work. Each may have taken effect. */
  readonly unfinished: readonly JournalEntry[];
  /** What policies have changed in the model, oldest first. */
  readonly overrides?: readonly Override[] | undefined;
  /** VMs that were given up on a fenced host, which may still have a copy of each. */
  readonly stale?: readonly { readonly vm: string; readonly host: string }[] | undefined;
}

/** A process that carries out a provider's call. */
export interface Worker {
  readonly pid: number;
  /** Tells it from any other that has that id, later or on another machine. */
  readonly identity: string;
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
  /** In ISO 8601. */
  readonly time: string;
} & (
  | { readonly event: 'begin'; readonly mark?: string | undefined; readonly worker?: Worker | undefined }
  | { readonly event: 'done' }
  /** If `unsure`, the provider never said that it had failed, so the effect may still come. If `accepted`, it said that it had succeeded. */
  | {
      readonly event: 'failed';
      readonly error: string;
      readonly unsure?: boolean | undefined;
      readonly accepted?: boolean | undefined;
    }
);

export interface LockOptions {
  /** Shown to whoever finds the lock held. */
  readonly command: string;
  readonly timeoutMs: number;
  /** Called when waiting begins, and again whenever the holder changes. */
  readonly onWait?: (holder: string) => void;
  /** Ends the wait. */
  readonly signal?: AbortSignal | undefined;
}

export type Warn = (problem: Problem) => void;

/** Reading takes no lock and creates nothing. */
export interface StateReader {
  /** Empty if there is no state. While nothing stored has changed, it is the very same object. */
  read(): Promise<State>;
  /** Oldest first. Records that are damaged, or from a newer sf, are left out, and `warn` is told. */
  history(warn?: Warn): Promise<readonly RunRecord[]>;
}

/** One fleet's state. Whatever the operator can mend is thrown as a Failure. */
export interface StateStore extends StateReader {
  lock(options: LockOptions): Promise<LockedState>;
  /** Never waits. The lead is a lock apart from the other, and a process may hold both. */
  lead(): Promise<Election>;
  /** Takes no lock and creates nothing. If it is damaged, nothing is remembered, and `warn` is told. */
  memory(warn?: Warn): Promise<DaemonMemory>;
  /** Oldest first, and read as the history is. */
  decisions(warn?: Warn): Promise<readonly Decision[]>;
}

/** Calls take effect in the order in which they are made. */
export interface LockedState extends StateReader {
  /** Durable once it resolves. If it rejects, the step must not start. */
  record(entry: JournalEntry): Promise<void>;
  /** Replaces the state atomically, then starts a fresh journal. */
  save(state: State): Promise<void>;
  /** Adds the run to the history, or replaces the one with its id. Durable once it resolves. Old runs make way. */
  note(run: RunRecord): Promise<void>;
  /** Waits for pending writes. Calling it again does nothing. */
  release(): Promise<void>;
}
