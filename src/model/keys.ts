const LARGE = 1000;
const keysOfLarge = new WeakMap<object, readonly string[]>();

/** For a mapping that no longer changes. The engine sorts the keys of a large one each time that they are listed. */
export function keysOf(mapping: object): readonly string[] {
  const keys = keysOfLarge.get(mapping) ?? Object.keys(mapping);
  if (keys.length >= LARGE) keysOfLarge.set(mapping, keys);
  return keys;
}
