// What passes between the daemon's thread and that of its routes.
import type { DaemonStatus } from '../../ui/daemon/status.js';

/** Each is also a heartbeat. The first `changed` that a thread gets is a whole status. */
export type ToRoutes = { readonly changed: Partial<DaemonStatus> } | { readonly heapBytes: number };

export type FromRoutes = { readonly port: number } | { readonly code: string | undefined; readonly cause: string };

/** All that the routes answer from. */
export interface Knowledge {
  readonly status: DaemonStatus | undefined;
  /** Of the daemon's thread: how long ago it was heard of, and its heap in use. */
  readonly silentMs: number;
  readonly heapBytes: number | undefined;
}
