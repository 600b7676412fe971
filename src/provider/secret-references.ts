import { isMapping } from '../collections/index.js';
import { isLate, type Json, type Settings } from '../fleet/index.js';

/** Whether a value is a secret reference, or a faulty attempt at one. */
export function isMeantAsSecret(value: Json | undefined): value is Settings {
  if (!isMapping(value) || !Object.hasOwn(value, 'secret')) return false;
  // A mapping may have an ordinary entry called `secret`, whose value may itself be a reference.
  if (isMapping(value.secret)) return !Object.hasOwn(value.secret, 'secret') && !isLate(value.secret);
  return Object.keys(value).length === 1;
}

export function replaceSecrets(value: Json, replacement: (reference: Settings) => Json): Json {
  if (isMeantAsSecret(value)) return replacement(value);
  if (Array.isArray(value)) return value.map((item: Json) => replaceSecrets(item, replacement));
  const entries = typeof value === 'object' && value !== null ? Object.entries<Json>(value) : undefined;
  return entries ? Object.fromEntries(entries.map(([key, inner]) => [key, replaceSecrets(inner, replacement)])) : value;
}

/** For checking settings against a schema: secrets and late values are not known yet. */
export function withStandIns(value: Json, standIn: Json): Json {
  if (isMeantAsSecret(value) || isLate(value)) return standIn;
  if (Array.isArray(value)) return value.map((item: Json) => withStandIns(item, standIn));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries<Json>(value).map(([key, inner]) => [key, withStandIns(inner, standIn)]));
}
