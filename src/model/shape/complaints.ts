// The wording for data that does not have its shape.
import { listed, nearest, quoted } from '../../diagnostics/index.js';
import { isLate, type DocumentPath } from '../../fleet/index.js';
import { excerpt, type Report } from './report.js';

/** What other tools call our keys. */
const SYNONYMS = new Map(
  Object.entries({ ram: 'memory', mem: 'memory', cores: 'cpu', vcpus: 'cpu', replicas: 'count', tags: 'labels' }),
);
const DECIMAL_COMMA = 'a number takes no comma: write 1.5 for a fraction, and 1500 for thousands';

function subjectAt(path: DocumentPath): string {
  const last = path.at(-1);
  if (last === undefined) return 'the document';
  if (typeof last === 'number') return `an item of ${subjectAt(path.slice(0, path.findLastIndex(isKey) + 1))}`;
  return path.length === 2 ? 'it' : excerpt(last);
}

const isKey = (step: string | number): boolean => typeof step === 'string';

function describe(value: unknown): string {
  if (isLate(value)) return "a lazy value, which can stand only in a VM's `settings`";
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  return value === '' ? 'empty text' : excerpt(typeof value === 'string' ? value : JSON.stringify(value));
}

/** Two slips within `{ }` that YAML reads as a key without a value. */
function strayKeyHint(key: unknown): string | undefined {
  if (typeof key !== 'string') return undefined;
  if (key.includes(':')) return 'put a space after the colon';
  return /^\d/.test(key) ? DECIMAL_COMMA : undefined;
}

export function wrongValue(report: Report, path: DocumentPath, value: unknown, expected: string, hint?: string): void {
  if (value === null || value === undefined) {
    report.error(path, `${subjectAt(path)} has no value`, { hint: strayKeyHint(path.at(-1)) ?? `write ${expected}` });
    return;
  }
  const hasComma = typeof value === 'string' && /^\d+,\d/.test(value);
  report.error(path, `${subjectAt(path)} must be ${expected}, not ${describe(value)}`, {
    hint: hint ?? (hasComma ? DECIMAL_COMMA : undefined),
  });
}

export function notAMapping(report: Report, path: DocumentPath, value: unknown): void {
  const hint = Array.isArray(value)
    ? 'write each entry as `name: …`, without dashes or square brackets'
    : 'write `key: value`, with a space after the colon';
  wrongValue(report, path, value, 'a mapping', hint);
}

export function notAList(report: Report, path: DocumentPath, value: unknown): void {
  wrongValue(report, path, value, 'a list', typeof value === 'string' ? `write ${excerpt(`[${value}]`)}` : undefined);
}

export function keyMeantBy(key: string, known: readonly string[]): string | undefined {
  const other = SYNONYMS.get(key.toLowerCase()) ?? key.replace(/:.*/s, '');
  return known.includes(other) ? other : nearest(key, known);
}

function choiceHint(meant: string | undefined, known: readonly string[]): string {
  if (meant !== undefined) return `did you mean ${quoted(meant)}?`;
  return `use ${listed(known.map(quoted), { most: Infinity, joiner: 'or' })}`;
}

export function unknownKey(report: Report, path: DocumentPath, known: readonly string[]): void {
  const key = String(path.at(-1));
  const hint = strayKeyHint(key) ?? choiceHint(keyMeantBy(key, known), known);
  report.error(path, `unknown key ${excerpt(key)}`, { part: 'key', hint });
}

export function unknownChoice(report: Report, path: DocumentPath, value: unknown, known: readonly string[]): void {
  if (typeof value !== 'string') wrongValue(report, path, value, `one of ${known.map(quoted).join(', ')}`);
  else
    report.error(path, `unknown ${String(path.at(-1))} ${excerpt(value)}`, {
      hint: choiceHint(nearest(value, known), known),
    });
}

export function missingKeys(report: Report, path: DocumentPath, keys: readonly string[], hint?: string): void {
  report.error(path, `${listed(keys.map(quoted))} ${keys.length > 1 ? 'are' : 'is'} missing`, {
    part: 'key',
    hint: hint ?? `add ${keys.length > 1 ? 'them' : 'it'}`,
  });
}
