// What the daemon shows of itself, on the dashboard and on its routes. `/status` is this as JSON.
import type { Json, Seen } from '../../fleet/index.js';
import type { Decision } from '../../state/index.js';

/** Cores or MiB. Null is unknown. */
export interface ResourceStatus {
  readonly capacity: number | null;
  /** What VMs may take, and what they have been given. */
  readonly room: number | null;
  readonly allocated: number;
  readonly used: number | null;
}

export interface HostStatus {
  readonly name: string;
  readonly state: 'up' | 'maintenance' | 'unreachable';
  readonly error?: string | undefined;
  readonly vms: number;
  readonly cpu: ResourceStatus;
  readonly memory: ResourceStatus;
}

export interface PolicyStatus {
  readonly name: string;
  readonly type: 'dynamic' | 'balance';
  readonly state: 'idle' | 'unknown' | 'sustaining' | 'cooling' | 'acted' | 'unchanged' | 'refused';
  /** Why, or until when. */
  readonly detail?: string | undefined;
  readonly seen: Seen;
  readonly actedAt?: string | undefined;
}

export interface RoundStatus {
  /** From 1, since the daemon started. */
  readonly number: number;
  readonly ended: string;
  readonly seconds: number;
  /** `busy` if another run had the lock. */
  readonly outcome: 'idle' | 'acted' | 'standby' | 'busy' | 'failed';
  readonly error?: string | undefined;
}

/** Times are in ISO 8601. */
export interface DaemonStatus {
  readonly version: 1;
  readonly fleet: string;
  readonly role: 'starting' | 'leader' | 'standby' | 'dry-run' | 'stopping';
  /** Of a standby: who leads. */
  readonly leader?: string | undefined;
  readonly started: string;
  readonly intervalSeconds: number;
  /** Such as `observing`, `planning` or `applying 2 of 5 steps`. Undefined between rounds. */
  readonly activity?: string | undefined;
  readonly lastRound?: RoundStatus | undefined;
  readonly nextRound?: string | undefined;
  /** With an `error`, the last good model is in force. */
  readonly model: { readonly file: string; readonly loaded: string; readonly error?: string | undefined };
  readonly vms: { readonly declared: number; readonly running: number };
  readonly hosts: readonly HostStatus[];
  readonly policies: readonly PolicyStatus[];
  readonly metrics: readonly { readonly name: string; readonly value: Json; readonly unknown?: string | undefined }[];
  readonly overrides: readonly {
    readonly attribute: string;
    readonly value: Json;
    readonly was: Json;
    readonly policy: string;
    readonly time: string;
  }[];
  /** Steps that the daemon does not take. */
  readonly held: readonly { readonly step: string; readonly why: string }[];
  readonly moves: { readonly lastHour: number; readonly perHour: number };
  /** The latest, newest first. */
  readonly decisions: readonly Decision[];
  /** Since the daemon started. */
  readonly totals: {
    /** By outcome. */
    readonly rounds: Readonly<Record<string, number>>;
    readonly decisions: Readonly<Record<string, number>>;
    /** By action. */
    readonly stepsDone: Readonly<Record<string, number>>;
    readonly stepsFailed: Readonly<Record<string, number>>;
  };
}

/** One line of the log. `event` names its kind, such as `decision`, `step` or `round`. */
export interface LogEntry {
  readonly level: 'info' | 'warn' | 'error';
  readonly event: string;
  readonly message: string;
  readonly fields?: object | undefined;
}

/** Whatever shows the daemon's work: a log, the dashboard, the routes. Neither of the first two calls throws. */
export interface Watcher {
  log(entry: LogEntry): void;
  show(status: DaemonStatus): void;
  close(): Promise<void>;
}
