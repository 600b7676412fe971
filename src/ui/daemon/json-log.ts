import { escaped, fieldsOf } from './log-line.js';
import type { LogEntry } from './status.js';

export async function jsonLog(write: (text: string) => void): Promise<(entry: LogEntry) => void> {
  const { pino } = await import('pino');
  const logger = pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    // JSON lets some control characters stand, and these lines are read in terminals too.
    { write: (line) => write(`${escaped(line.trimEnd())}\n`) },
  );
  return (entry) =>
    logger[entry.level]({ event: entry.event, msg: entry.message, ...Object.fromEntries(fieldsOf(entry)) });
}
