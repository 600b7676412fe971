import { inspect } from 'node:util';

/** What matters of anything that a provider throws. It is plain data, so it can pass between threads. */
export interface Fault {
  readonly message: string;
  readonly retryable?: true;
  /** The call may have had its effect all the same. */
  readonly unsure?: true;
  /** The provider is at fault, and not the platform. Such a message is a clause about the provider. */
  readonly misbehaved?: true;
}

const MISTAKES = ['TypeError', 'ReferenceError', 'RangeError', 'SyntaxError'];
const MOST_CAUSES = 4;

const fieldsOf = (thrown: unknown): Record<string, unknown> => Object(thrown) as Record<string, unknown>;

export const errorFrom = ({ message, ...flags }: Fault): Error => Object.assign(new Error(message), flags);

export const misbehaviour = (message: string): Error => errorFrom({ message, misbehaved: true });

/** A value in a message. Long text is left out rather than cut, since half a secret would not be masked. */
export function described(value: unknown): string {
  if (typeof value === 'string') return /^[^"\\\p{Cc}]{0,40}$/u.test(value) ? `the text "${value}"` : 'text';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return 'a BigInt';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'a list';
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

/** `fetch` says only "fetch failed", and has the reason among its causes. */
function messageWithCauses(thrown: unknown): string {
  let text = '';
  for (let link = thrown, depth = 0; link && depth < MOST_CAUSES; depth++) {
    const { message, cause, errors } = fieldsOf(link);
    const part = typeof link === 'string' ? link : typeof message === 'string' ? message : '';
    if (!text.includes(part)) text += text === '' ? part : `: ${part}`;
    link = cause ?? (Array.isArray(errors) ? (errors[0] as unknown) : undefined);
  }
  return text;
}

/** " (at FILE:LINE:COLUMN)" for the innermost frame outside Node, or nothing. */
export function originOf(thrown: unknown): string {
  const { stack } = fieldsOf(thrown);
  const frame = /^\s+at (?:.*? \(|async )?(?:file:\/\/)?(\/.*:\d+:\d+)\)?$/m.exec(
    typeof stack === 'string' ? stack : '',
  );
  if (!frame?.[1] || frame[1].includes('/src/provider/')) return '';
  return ` (at ${frame[0].includes('file://') ? decodeURIComponent(frame[1]) : frame[1]})`;
}

export function faultOf(thrown: unknown): Fault {
  const { name, cause, retryable, unsure, misbehaved } = fieldsOf(thrown);
  const flags: Omit<Fault, 'message'> = {
    ...(retryable === true && { retryable }),
    ...(unsure === true && { unsure }),
    ...(misbehaved === true && { misbehaved }),
  };
  const message = messageWithCauses(thrown);
  if (message.trim() === '') {
    const whole = { depth: 1, breakLength: Infinity, maxStringLength: null };
    const what = thrown instanceof Error ? `an Error with no message${originOf(thrown)}` : inspect(thrown, whole);
    return { ...flags, message: `it threw ${what}`, misbehaved: true };
  }
  return typeof name === 'string' && MISTAKES.includes(name) && cause === undefined
    ? { ...flags, message: `it threw a ${name}: ${message}${originOf(thrown)}`, misbehaved: true }
    : { ...flags, message };
}
