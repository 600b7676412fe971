import type { LogEntry } from './status.js';

/** What could drive a terminal, begin a line or turn the text around. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const BARE_WORD = /^[^\s"=\\]+$/;
const OWN_KEYS = new Set(['level', 'time', 'event', 'msg']);

/** With the escapes of JSON, so that JSON keeps its meaning. */
export function escaped(text: string): string {
  return text.replace(
    UNSAFE,
    (each) => SHORT_ESCAPES[each] ?? `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A field that is named like a part of every line gets an underscore. */
export function fieldsOf({ fields = {} }: LogEntry): [string, unknown][] {
  return Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [OWN_KEYS.has(key) ? `${key}_` : key, value instanceof Error ? value.message : value]);
}

function word(value: unknown): string {
  if (typeof value === 'string' && BARE_WORD.test(value)) return value;
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    return '?';
  }
}

/** `2026-03-02T08:30:00.000Z info  grow has acted. event=decision subject=grow seen={"load:value":93}`. */
export function logLine(entry: LogEntry, time: Date): string {
  const pairs = [['event', entry.event], ...fieldsOf(entry)].map(([key, value]) => `${word(key)}=${word(value)}`);
  return escaped([time.toISOString(), entry.level.padEnd(5), entry.message, ...pairs].join(' '));
}
