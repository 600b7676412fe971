// The single values of documents. Each description completes "must be …".
import * as v from 'valibot';
import { isMapping } from '../../collections/index.js';
import { parseAmount, parseDuration, parseMemory, type Json, type Settings } from '../../fleet/index.js';

const MAX_NAME_LENGTH = 200;
const PLAIN_NAME = /^[!-~]+$/;
const FLAGS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

type Parse<Value> = (text: string) => Value | undefined;

/** Undefined for a value that is wrong. */
export type ReadValue<Value = unknown> = (value: unknown) => Value | undefined;

const directReaders = new WeakMap<v.GenericSchema, ReadValue>();

/** Skips Valibot's parser where it can, since that makes several objects for each value. */
export function valueReader(schema: v.GenericSchema): ReadValue {
  return (
    directReaders.get(schema) ??
    ((value) => {
      const { success, output } = v.safeParse(schema, value);
      return success ? output : undefined;
    })
  );
}

function readBy<Value>(description: string, read: ReadValue<Value>): v.GenericSchema<unknown, Value> {
  const schema = v.pipe(
    v.unknown(),
    v.description(description),
    v.rawTransform<unknown, Value>(({ dataset, addIssue, NEVER }) => {
      const value = read(dataset.value);
      if (value === undefined) addIssue();
      return value ?? NEVER;
    }),
  );
  directReaders.set(schema, read);
  return schema;
}

/** Text, numbers and booleans stand in for each other, since YAML makes one or the other of what looks the same. */
function scalar<Value>(description: string, parse: Parse<Value>): v.GenericSchema<unknown, Value> {
  return readBy(description, (value) => {
    if (typeof value === 'string') return parse(value);
    const standsIn = typeof value === 'boolean' || (typeof value === 'number' && !Number.isNaN(value));
    return standsIn ? parse(String(value)) : undefined;
  });
}

/** The key of a mapping is always text. */
function key(description: string, parse: Parse<string>): v.GenericSchema<string> {
  return scalar(description, parse) as v.GenericSchema<string>;
}

function parseName(text: string): string | undefined {
  // As the key of an object, this one name would be lost by programs that read our JSON.
  if (text === '__proto__' || text.length > 3 * MAX_NAME_LENGTH) return undefined;
  const isPlain = PLAIN_NAME.test(text);
  if (!isPlain && (text.trim() === '' || /[\p{Cc}\p{Cs}]/u.test(text))) return undefined;
  const composed = isPlain ? text : text.normalize();
  return composed.length <= MAX_NAME_LENGTH ? composed : undefined;
}

const NAME = `a name of 1 to ${MAX_NAME_LENGTH} characters, without control characters and other than \`__proto__\``;

export const name = scalar(NAME, parseName);

export const nameKey = key(NAME, parseName);

export const text = scalar('text', (typed) => typed);

export const labelValue = scalar('text on one line', (typed) =>
  /\p{Cc}/u.test(typed) ? undefined : typed.normalize(),
);

export const flag = scalar('`true` or `false`', (typed) => FLAGS.get(typed.toLowerCase()));

export function numberThat(description: string, holds: (amount: number) => boolean): v.GenericSchema<unknown, number> {
  return scalar(description, (typed) => {
    const parsed = parseAmount(typed);
    return parsed !== undefined && parsed <= Number.MAX_SAFE_INTEGER && holds(parsed) ? parsed : undefined;
  });
}

export const amount = numberThat('a number, 0 or more', () => true);

export interface Percentage {
  readonly percent: number;
  /** Written without `%`. */
  readonly bare: boolean;
}

export function percentageThat(
  description: string,
  holds: (percent: number) => boolean,
): v.GenericSchema<unknown, Percentage> {
  return scalar(description, (typed) => {
    const figure = typed.trim().replace(/%$/, '');
    const percent = parseAmount(figure);
    return percent !== undefined && percent <= 100 && holds(percent)
      ? { percent, bare: figure === typed.trim() }
      : undefined;
  });
}

const DAY_MS = 86_400_000;

function durationWithin(range: string, leastMs: number, mostMs: number): v.GenericSchema<unknown, number> {
  return scalar(`a duration such as \`30s\` or \`5m\` (${range})`, (typed) => {
    const milliseconds = parseDuration(typed);
    return milliseconds !== undefined && milliseconds >= leastMs && milliseconds <= mostMs ? milliseconds : undefined;
  });
}

/** In milliseconds, as is `timeLimit`. */
export const duration = durationWithin('up to 365 days', 0, 365 * DAY_MS);

export const timeLimit = durationWithin('above 0, and up to 7 days', 1, 7 * DAY_MS);

export interface Memory {
  readonly mib: number;
  /** Written without a unit. */
  readonly bare: boolean;
}

const MEMORY = 'a size such as `512MiB` or `16GiB` (0, or 1 MiB and up)';

export const memory = scalar(MEMORY, (typed): Memory | undefined => {
  const mib = parseMemory(typed);
  return mib === undefined ? undefined : { mib, bare: parseAmount(typed) !== undefined };
});

/** As measured, so a bare number is not rounded. */
export const measuredMemory = scalar(MEMORY, (typed) => parseAmount(typed) ?? parseMemory(typed));

const furtherDimension = key('a name other than `cpu` and `memory`, which go beside `resources`', (typed) =>
  typed === 'cpu' || typed === 'memory' ? undefined : parseName(typed),
);

export const resources = v.record(furtherDimension, amount);

/** For what has several forms, or may be a secret that no message must quote. Whoever takes it checks it. */
export const unchecked = readBy('a value', (value) => (value ?? undefined) as Json | undefined);

/** Kept as it is, with every key. */
export const opaqueMapping = v.pipe(v.custom<Settings>(isMapping), v.description('a mapping of keys to values'));
