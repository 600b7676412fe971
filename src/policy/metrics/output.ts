// What the program of a `CommandMetric` has printed, as a reading.
import { Failure, quoted } from '../../diagnostics/index.js';
import type { Json, Reading } from '../../fleet/index.js';
import { excerptOf } from '../excerpt.js';

const MOST_MIB = 1;
const MOST_LEVELS = 100;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** What was probably meant, by how the text looks. */
const FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:null|none|nil|undefined)$/i, 'which is no value'],
  [/^[+-]?(?:nan|inf|infinity)$/i, 'which is no finite number'],
  [/^[[{"]/, 'which is not one valid JSON value'],
  [/\n/, 'which has several lines; print one value, and all else to stderr'],
  [/^[+-]?\d[\d.]*,\d/, 'but a number takes no comma; print 1.5 for a fraction, as with `LC_ALL=C`'],
  [/^[+-]?[\d.]+\s*[%a-z]{1,5}$/i, 'but a number takes no unit'],
];

type Mask = (text: string) => string;

/** Undefined for text that is no decimal number, or one too large to hold. */
export function finiteNumberIn(text: string): number | undefined {
  // Adding 0 makes 0 of -0.
  const number = NUMBER.test(text) ? Number(text) + 0 : NaN;
  return Number.isFinite(number) ? number : undefined;
}

export function jsonIn(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}

/** Values end up in logs and in the history, so they are masked. Throws a Failure if it is nested too deeply. */
function cleaned(value: Json, mask: Mask, level: number): Json {
  if (typeof value === 'string') return mask(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value !== 'object' || value === null) return value;
  if (level > MOST_LEVELS) throw Failure.of(`the command printed JSON of more than ${MOST_LEVELS} levels`);
  if (Array.isArray(value)) return value.map((item: Json) => cleaned(item, mask, level + 1));
  return Object.fromEntries(
    Object.entries<Json>(value).map(([key, inner]) => [mask(key), cleaned(inner, mask, level + 1)]),
  );
}

export function readOutput(stdout: string, mask: Mask): Reading {
  if (Buffer.byteLength(stdout) > MOST_MIB * 2 ** 20)
    return { unknown: `the command printed more than ${MOST_MIB} MiB` };
  // This also takes off a byte-order mark.
  const text = stdout.trim();
  if (text === '') return { unknown: 'the command printed nothing' };
  if (text.includes('\0')) return { unknown: 'the command printed NUL bytes, as in UTF-16; print UTF-8' };
  // Python and PowerShell print `True`.
  const plain = /^(?:true|false)$/i.test(text) ? text.toLowerCase() : text;
  const value = finiteNumberIn(text) ?? cleaned(jsonIn(plain) ?? null, mask, 1);
  if (value !== null) return { value };
  const fault = NUMBER.test(text)
    ? 'which is too large'
    : (FAULTS.find(([looks]) => looks.test(text))?.[1] ?? 'which is neither a number nor JSON');
  return { unknown: `the command printed ${quoted(excerptOf(text, mask))}, ${fault}` };
}
