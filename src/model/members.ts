const LARGE = 1000;

interface Members {
  readonly keys: readonly string[];
  readonly values: readonly unknown[];
}

const ofLargeMappings = new WeakMap<object, Members>();

/** For a mapping that no longer changes. Going through a large one takes a good part of the time of parsing it. */
export function membersOfMapping(mapping: Readonly<Record<string, unknown>>): Members {
  const known = ofLargeMappings.get(mapping);
  if (known) return known;
  const keys = Object.keys(mapping);
  const members = { keys, values: keys.map((key) => mapping[key]) };
  if (keys.length >= LARGE) ofLargeMappings.set(mapping, members);
  return members;
}
