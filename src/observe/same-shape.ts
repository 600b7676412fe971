import type { Snapshot } from '../fleet/index.js';

type Fields = Readonly<Record<string, unknown>>;

/** Whether two snapshots differ in nothing but metrics, so that they have the same plan. */
export function isSameShape(a: Snapshot, b: Snapshot): boolean {
  const isSameButMetrics = (one: unknown, other: unknown): boolean => isSame(one, other, 'metrics');
  return (
    hasSameEntries(a.vms, b.vms, isSameButMetrics) &&
    hasSameEntries(a.hosts, b.hosts, isSameButMetrics) &&
    isSame({ ...a, vms: undefined, hosts: undefined }, { ...b, vms: undefined, hosts: undefined })
  );
}

/** It names no field, so none can be overlooked. One that is undefined is the same as none. */
function isSame(a: unknown, b: unknown, ignored?: string): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof Map || b instanceof Map) return a instanceof Map && b instanceof Map && hasSameEntries(a, b, isSame);
  if (Array.isArray(a) || Array.isArray(b))
    return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  return hasSameFields(a as Fields, b as Fields, ignored);
}

function hasSameFields(a: Fields, b: Fields, ignored: string | undefined): boolean {
  let unmatched = 0;
  for (const key in a) {
    const value = a[key];
    if (value === undefined || key === ignored) continue;
    if (!isSame(value, b[key])) return false;
    unmatched++;
  }
  for (const key in b) if (b[key] !== undefined && key !== ignored) unmatched--;
  return unmatched === 0;
}

function hasSameEntries(
  a: ReadonlyMap<unknown, unknown>,
  b: ReadonlyMap<unknown, unknown>,
  isSameValue: (one: unknown, other: unknown) => boolean,
): boolean {
  if (a.size !== b.size) return false;
  for (const [key, value] of a) if (!isSameValue(value, b.get(key))) return false;
  return true;
}
