import { compareNames } from '../../fleet/index.js';

const EMPTY: ReadonlyMap<string, never> = new Map<string, never>();

/** The entries that could be read, in the order of `compareNames`. */
export function sortedMap<Value>(map: ReadonlyMap<string, Value | undefined> | undefined): ReadonlyMap<string, Value> {
  if (!map?.size) return EMPTY;
  const sorted = new Map<string, Value>();
  for (const key of [...map.keys()].sort(compareNames)) {
    const value = map.get(key);
    if (value !== undefined) sorted.set(key, value);
  }
  return sorted;
}

export function byName<Item extends { readonly name: string }>(items: readonly Item[]): ReadonlyMap<string, Item> {
  const sorted = new Map<string, Item>();
  for (const item of items.toSorted((a, b) => compareNames(a.name, b.name))) sorted.set(item.name, item);
  return sorted;
}

export function sortedRecord<Value>(map: ReadonlyMap<string, Value | undefined> | undefined): Record<string, Value> {
  return map ? Object.fromEntries(sortedMap(map)) : {};
}

/** Whether a field was written, but could not be read. */
export function isUnreadable<Fields extends object>(fields: Fields, key: keyof Fields): boolean {
  return fields[key] === undefined && key in fields;
}
