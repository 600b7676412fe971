import type { StandardSchemaV1 } from '@standard-schema/spec';
import { didYouMean, listed, nearest, quoted } from '../diagnostics/index.js';
import { isLate, type DocumentPath, type Json, type Settings } from '../fleet/index.js';
import type { SettingsSchema } from './api.js';
import { isMeantAsSecret, withStandIns } from './secret-references.js';

export interface SettingsFault {
  /** From the settings. */
  readonly path: DocumentPath;
  readonly part: 'key' | 'value';
  readonly message: string;
  readonly hint?: string | undefined;
}

const TEXT_STAND_IN = 'secret';
const OTHER_STAND_INS: readonly Json[] = [1, true, [], {}];

const lowerFirst = (message: string): string => message.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());

/** Secrets are not read here: a reference is accepted wherever text is. */
export async function checkSettings(settings: Settings, schema: SettingsSchema): Promise<SettingsFault[]> {
  const known = Object.keys(schema);
  const unknown = Object.keys(settings).filter((key) => !Object.hasOwn(schema, key));
  const choices = known.length > 0 ? `use ${listed(known.map(quoted), { most: 20, joiner: 'or' })}` : undefined;
  const faults = unknown.map((key): SettingsFault => ({
    path: [key],
    part: 'key',
    message: `unknown setting ${quoted(key)}`,
    hint: didYouMean(key, known) ?? choices ?? 'remove it; the provider takes no settings here',
  }));
  const misspelt = new Set(unknown.map((key) => nearest(key, known)));
  for (const [key, valueSchema] of Object.entries(schema)) {
    const value = Object.hasOwn(settings, key) ? settings[key] : undefined;
    if (value !== undefined) faults.push(...(await checkValue(key, value, valueSchema)));
    else if (!misspelt.has(key) && (await issuesOf(valueSchema, undefined)).length > 0)
      faults.push({
        path: [],
        part: 'key',
        message: `the setting ${quoted(key)} is missing`,
        hint: 'add it under `settings`',
      });
  }
  return faults;
}

async function checkValue(key: string, value: Json, schema: StandardSchemaV1): Promise<SettingsFault[]> {
  const faults: SettingsFault[] = [];
  for (const { path, message } of await issuesOf(schema, withStandIns(value, TEXT_STAND_IN))) {
    const setting = `setting ${quoted([key, ...path].join('.'))}`;
    const place = { path: [key, ...path], part: 'value' } as const;
    const found = valueAt(value, path);
    // An output may be of any type, and a schema may blame the whole that it stands in.
    if (isLate(found) ? 'output' in found.lazy : holdsOutput(found) && (await wantsOtherThanText(schema, value, path)))
      continue;
    if (!isLate(found) && !isMeantAsSecret(found))
      faults.push({
        ...place,
        message: message.includes(quoted(key)) ? message : `${setting}: ${lowerFirst(message)}`,
      });
    else if (await wantsOtherThanText(schema, value, path))
      faults.push({
        ...place,
        message: `${setting} is not text, so it cannot be ${isLate(found) ? 'a host or joined text' : 'a secret'}`,
        hint: 'write its value',
      });
  }
  return faults;
}

/** A Standard Schema does not tell its type, and may refuse our stand-in only for not being, say, a URL. So try others. */
async function wantsOtherThanText(schema: StandardSchemaV1, value: Json, path: DocumentPath): Promise<boolean> {
  for (const standIn of OTHER_STAND_INS) {
    const issues = await issuesOf(schema, withStandIns(value, standIn));
    if (!issues.some((issue) => issue.path.join('.') === path.join('.'))) return true;
  }
  return false;
}

async function issuesOf(schema: StandardSchemaV1, value: unknown): Promise<{ path: DocumentPath; message: string }[]> {
  const { issues = [] } = await schema['~standard'].validate(value);
  return issues.map(({ path = [], message }) => ({
    path: path.map((step) => String(typeof step === 'object' ? step.key : step)),
    message,
  }));
}

function holdsOutput(value: Json | undefined): boolean {
  if (isLate(value)) return 'output' in value.lazy;
  return typeof value === 'object' && value !== null && Object.values<Json>(value).some(holdsOutput);
}

function valueAt(value: Json, path: DocumentPath): Json | undefined {
  return path.reduce<Json | undefined>((inner, step) => (inner as Settings | null | undefined)?.[step], value);
}
