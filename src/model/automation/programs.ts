// Fences, and what they share with a `CommandMetric`. No message quotes a value, since it may be a secret.
import { dirname, resolve } from 'node:path';
import * as v from 'valibot';
import { isMapping } from '../../collections/index.js';
import { quoted } from '../../diagnostics/index.js';
import type { DocumentPath, Fence, Json, Program, Settings } from '../../fleet/index.js';
import { isMeantAsSecret } from '../../provider/secret-references.js';
import { NO_SETTINGS } from '../fleet/providers.js';
import type { Roster } from '../fleet/roster.js';
import type { FleetFields } from '../fleet/schema.js';
import { checkReference } from '../fleet/secrets.js';
import { readShape, type Read } from '../shape/read-shape.js';
import type { Report } from '../shape/report.js';
import { duration, timeLimit, unchecked } from '../shape/values.js';

const FENCE_TIMEOUT_MS = 120_000;
const AS_A_LIST = 'give each word as an item of its own; for a shell, write `["sh", "-c", "…"]`';

export const programEntries = { command: unchecked, env: v.nullish(unchecked), timeout: v.optional(timeLimit) };

const fenceSchema = v.strictObject({ ...programEntries, after: v.optional(duration) });

/** YAML makes numbers and booleans of words that a program is to get as text. */
function textOf(value: Json): string | undefined {
  return typeof value === 'object' || String(value).includes('\0') ? undefined : String(value);
}

/** Undefined if it is neither, which is reported. */
export function textOrSecret(value: Json, path: DocumentPath, report: Report): Json | undefined {
  if (isMeantAsSecret(value)) {
    checkReference(value, path, report);
    return value;
  }
  const text = textOf(value);
  if (text === undefined)
    report.error(path, `${quoted(String(path.at(-1)))} must be a secret, or text with no NUL character`, {
      hint: 'a secret is `{ secret: { env: NAME } }`, or in a `.sf` model `extends Secret { env "NAME"; }`',
    });
  return text;
}

function commandOf(given: Json | undefined, path: DocumentPath, report: Report): string[] {
  if (given === undefined) return [];
  const key = quoted(String(path.at(-1)));
  if (!Array.isArray(given)) {
    report.error(path, `${key} must be a list of a program and its arguments`, { hint: AS_A_LIST });
    return [];
  }
  if (given.length === 0 || given[0] === '')
    report.error(path, `${key} must begin with the program to run`, { hint: 'name it' });
  return given.map((item: Json, index) => {
    const text = textOf(item);
    if (isMeantAsSecret(item))
      report.error([...path, index], 'a secret cannot be an argument, which every user of the machine can see', {
        hint: 'pass it in `env`',
      });
    else if (text === undefined)
      report.error([...path, index], `an item of ${key} must be text or a number, with no NUL character`, {
        hint: 'put it in quotes',
      });
    return text ?? '';
  });
}

function variablesOf(given: Json | undefined, path: DocumentPath, report: Report): Settings {
  if (given === undefined) return NO_SETTINGS;
  if (!isMapping(given) || (isMeantAsSecret(given) && isMapping(given.secret))) {
    report.error(path, '`env` must map names to values', { hint: 'give each variable a name, and text or a secret' });
    return NO_SETTINGS;
  }
  const variables = new Map<string, Json>();
  for (const [name, value] of Object.entries<Json>(given)) {
    if (/^[^=\0]+$/.test(name)) variables.set(name, textOrSecret(value, [...path, name], report) ?? '');
    else
      report.error([...path, name], 'a name in `env` must not be empty or hold `=`', {
        part: 'key',
        hint: 'write the name as the key, and the value after it',
      });
  }
  return Object.fromEntries(variables);
}

/** `fields` stand at `path`, and their command at `commandPath`. */
export function buildProgram(
  fields: Pick<Read<typeof fenceSchema>, keyof typeof programEntries>,
  path: DocumentPath,
  report: Report,
  commandPath: DocumentPath = [...path, 'command'],
): Omit<Program, 'timeoutMs'> {
  return {
    command: commandOf(fields.command, commandPath, report),
    env: variablesOf(fields.env, [...path, 'env'], report),
    directory: resolve(dirname(report.locate(commandPath)?.file.path ?? '.')),
  };
}

function buildFence(given: Json, path: DocumentPath, report: Report): Fence {
  const isLong = isMapping(given);
  const fields = isLong ? (readShape(fenceSchema, given, report, path) ?? {}) : { command: given };
  const program = buildProgram(fields, path, report, isLong ? undefined : path);
  if (Object.hasOwn(program.env, 'SF_HOST'))
    report.error([...path, 'env', 'SF_HOST'], '`SF_HOST` is set by sf, so `env` cannot have it', {
      part: 'key',
      hint: 'use another name',
    });
  return { ...program, timeoutMs: fields.timeout ?? FENCE_TIMEOUT_MS, afterMs: fields.after ?? 0 };
}

export function buildFences(declarations: FleetFields['hosts'], roster: Roster, report: Report): Map<string, Fence> {
  const fences = new Map<string, Fence>();
  declarations?.forEach((fields, declaredAs) => {
    if (fields?.fence === undefined) return;
    const fence = buildFence(fields.fence, ['hosts', declaredAs, 'fence'], report);
    for (const name of roster.membersOf(declaredAs)) fences.set(name, fence);
  });
  return fences;
}
