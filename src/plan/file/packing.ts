// Plain data with Maps, as JSON and back. It names no field, so none can be lost on saving.
import { isMapping } from '../../collections/index.js';

/** An object whose first key begins with this stands for something that JSON lacks. */
const TAG = '$';
/** Anything shorter is repeated, which reads better than a reference. */
const SHARED_FROM_CHARACTERS = 100;

export interface Packed {
  readonly data: unknown;
  /** What `{ "$shared": INDEX }` stands for. An entry refers only to earlier ones. */
  readonly shared: readonly unknown[];
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** The members of a counted name all have the same settings, which would otherwise be written thousands of times. */
function repeatedIn(root: unknown): Set<object> {
  const [seen, repeated] = [new Set<object>(), new Set<object>()];
  const visit = (value: unknown): void => {
    if (!isObject(value)) return;
    if (seen.has(value)) return void repeated.add(value);
    seen.add(value);
    (value instanceof Map ? value : Object.values(value)).forEach(visit);
  };
  visit(root);
  return repeated;
}

export function pack(root: unknown): Packed {
  const repeated = repeatedIn(root);
  const known = new Map<object, unknown>();
  const shared: unknown[] = [];
  const packed = (value: unknown): unknown => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (typeof value === 'function') throw new Error('a function cannot be saved');
    if (!isObject(value)) return value;
    if (!repeated.has(value)) return packParts(value, packed);
    if (!known.has(value)) {
      const whole = packParts(value, packed);
      const isLong = JSON.stringify(whole).length >= SHARED_FROM_CHARACTERS;
      known.set(value, isLong ? { $shared: shared.push(whole) - 1 } : whole);
    }
    return known.get(value);
  };
  return { data: packed(root), shared };
}

function packParts(value: object, packed: (part: unknown) => unknown): unknown {
  const pairs = (entries: Iterable<[unknown, unknown]>): unknown =>
    Array.from(entries, ([key, part]) => [key, packed(part)]);
  if (Array.isArray(value)) return value.map(packed);
  if (value instanceof Map) return { $map: pairs(value) };
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null))
    throw new Error(`a ${value.constructor.name} cannot be saved`);
  const fields: Record<string, unknown> = {};
  for (const [key, part] of Object.entries(value)) {
    // Settings may have any key.
    if (key.startsWith(TAG) || key === '__proto__')
      return { $object: pairs(Object.entries(value).filter(([, some]) => some !== undefined)) };
    fields[key] = packed(part);
  }
  return fields;
}

/** Reuses, and so spoils, what it is given. */
export function unpack({ data, shared }: Packed): unknown {
  const known: unknown[] = [];
  const unpacked = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(unpacked);
    if (!isMapping(value)) return value;
    if ('$shared' in value) return known[value.$shared as number];
    if ('$number' in value) return Number(value.$number);
    if ('$map' in value) return new Map(unpacked(value.$map) as [unknown, unknown][]);
    if ('$object' in value) return Object.fromEntries(unpacked(value.$object) as [string, unknown][]);
    for (const key in value) value[key] = unpacked(value[key]);
    return value;
  };
  for (const entry of shared) known.push(unpacked(entry));
  return unpacked(data);
}
