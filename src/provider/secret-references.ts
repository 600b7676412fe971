import { isMapping } from '../collections/index.js';
import { isLate, type Json, type Settings } from '../fleet/index.js';

/** Whether a value is a secret reference, or a faulty attempt at one. */
export function isMeantAsSecret(value: Json | undefined): value is Settings {
  if (!isMapping(value) || !Object.hasOwn(value, 'secret')) return false;
  // A mapping may have an ordinary entry called `secret`, whose value may itself be a reference.
  if (isMapping(value.secret)) return !Object.hasOwn(value.secret, 'secret') && !isLate(value.secret);
  return Object.keys(value).length === 1;
}

/** `replacement` gives undefined for a part that is to be kept, and looked into. */
function replaceParts(value: Json, replacement: (part: Json) => Json | undefined): Json {
  const replaced = replacement(value);
  if (replaced !== undefined) return replaced;
  if (Array.isArray(value)) return value.map((item: Json) => replaceParts(item, replacement));
  const entries = typeof value === 'object' && value !== null ? Object.entries<Json>(value) : undefined;
  return entries ? Object.fromEntries(entries.map(([key, inner]) => [key, replaceParts(inner, replacement)])) : value;
}

export function replaceSecrets(value: Json, replacement: (reference: Settings) => Json): Json {
  return replaceParts(value, (part) => (isMeantAsSecret(part) ? replacement(part) : undefined));
}

/** For checking settings against a schema: secrets and late values are not known yet. */
export function withStandIns(value: Json, standIn: Json): Json {
  return replaceParts(value, (part) => (isMeantAsSecret(part) || isLate(part) ? standIn : undefined));
}
