// Nothing here may import React, Ink or pino statically: each serves one kind of output only.
import { loadInk } from '../load-ink.js';
import { takesAnimation, type Terminal } from '../terminal.js';
import { logLine } from './log-line.js';
import { logSink } from './log-sink.js';
import type { LogEntry, Watcher } from './status.js';

export type * from './status.js';

const logOnly = (log: (entry: LogEntry) => void): Watcher => ({
  log,
  show: () => undefined,
  close: () => Promise.resolve(),
});

/** The dashboard takes the whole screen, so close it before anything is written that a person must read. */
export async function openDaemonScreen(
  terminal: Terminal,
  { json, live }: { readonly json: boolean; readonly live: boolean },
): Promise<Watcher> {
  if (live && !json && takesAnimation(terminal)) {
    const { Dashboard } = await loadInk(() => import('./dashboard/dashboard.js'));
    return new Dashboard(terminal);
  }
  const write = logSink(terminal);
  if (!json) return logOnly((entry) => write(`${logLine(entry, new Date())}\n`));
  const { jsonLog } = await import('./json-log.js');
  return logOnly(await jsonLog(write));
}
