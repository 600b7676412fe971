import { compareNames, NO_RESOURCES, type Size } from '../../fleet/index.js';

const EMPTY: ReadonlyMap<string, never> = new Map<string, never>();

/** The entries that could be read, in the order of `compareNames`. */
export function sortedMap<Value>(map: ReadonlyMap<string, Value | undefined> | undefined): ReadonlyMap<string, Value> {
  if (!map?.size) return EMPTY;
  if (isWholeAndSorted(map)) return map;
  const sorted = new Map<string, Value>();
  for (const key of [...map.keys()].sort(compareNames)) {
    const value = map.get(key);
    if (value !== undefined) sorted.set(key, value);
  }
  return sorted;
}

function isWholeAndSorted<Value>(map: ReadonlyMap<string, Value | undefined>): map is ReadonlyMap<string, Value> {
  let last = '';
  for (const key of map.keys()) {
    if (compareNames(last, key) > 0 || map.get(key) === undefined) return false;
    last = key;
  }
  return true;
}

export function byName<Item extends { readonly name: string }>(items: readonly Item[]): ReadonlyMap<string, Item> {
  const sorted = new Map<string, Item>();
  for (const item of items.toSorted((a, b) => compareNames(a.name, b.name))) sorted.set(item.name, item);
  return sorted;
}

export function resourcesOf(map: ReadonlyMap<string, number | undefined> | undefined): Size['resources'] {
  return map ? Object.fromEntries(sortedMap(map)) : NO_RESOURCES;
}

/** Whether a field was written, but could not be read. */
export function isUnreadable<Fields extends object>(fields: Fields, key: keyof Fields): boolean {
  return fields[key] === undefined && key in fields;
}
