// Messages quote only whole lines of the program's output, since half a secret would not be masked.
import { stripVTControlCharacters } from 'node:util';
import { MOST_STDOUT_MIB, type Outcome } from './run-program.js';

const EXIT_RETRY = 75;
const EXIT_NOT_FOUND = 127;
const LINES_SHOWN = 12;

/** The program may have done the work all the same. */
const unsure = (message: string): Error => Object.assign(new Error(message), { unsure: true });

function linesOf(text: string): string[] {
  return stripVTControlCharacters(text)
    .split(/[\r\n]+/)
    .map((line) => line.trimEnd())
    .filter((line) => line !== '');
}

function explained(what: string, stderr: string): string {
  const tail = linesOf(stderr).slice(-LINES_SHOWN);
  return tail.length > 0 ? `${what}: ${tail.join('\n')}` : what;
}

/** The object that the program printed, or undefined if it printed nothing. Throws if it did not succeed. */
export function replyOf({ code, signal, stopped, stdout, stderr }: Outcome): object | undefined {
  if (stopped === 'flooded') throw unsure(`the program printed more than ${MOST_STDOUT_MIB} MiB, so it was stopped`);
  if (stopped === 'aborted') throw unsure(explained('the program was stopped before it had answered', stderr));
  if (code === null) throw unsure(explained(`the program was killed by ${signal ?? 'a signal'}`, stderr));
  if (code === EXIT_RETRY)
    throw Object.assign(new Error(explained('the program asked for a retry', stderr)), { retryable: true });
  if (code === EXIT_NOT_FOUND && /\benv: .*(\\r|\r['’:])/.test(stderr))
    throw new Error('the program has Windows line endings (CRLF); save it with LF');
  if (code !== 0)
    throw new Error(explained(`the program exited with code ${code}`, stderr.trim() === '' ? stdout : stderr));
  // This also drops a byte order mark.
  const text = stdout.trim();
  if (text === '') return undefined;
  const reply = parsed(text);
  if (typeof reply === 'object' && reply !== null && !Array.isArray(reply)) return reply;
  throw unsure(`the program must print one JSON object on stdout, and logs on stderr; ${faultOf(text)}`);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function faultOf(text: string): string {
  if (text.includes('\0')) return 'what it printed is not UTF-8';
  const lines = linesOf(text);
  const [first = '', last = ''] = [lines[0], lines.at(-1)];
  if (!first.startsWith('{')) return `its output begins with: ${first}`;
  if (lines.length > 1 && parsed(first) !== undefined) return `after the object it printed: ${lines[1] ?? ''}`;
  return `its output is not valid JSON, and ends with: ${last}`;
}
