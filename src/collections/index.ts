export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Items whose key is undefined are left out. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key | undefined): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) append(groups, key, item);
  }
  return groups;
}

/** 0, 1, … up to `count` − 1. */
export function range(count: number): number[] {
  const numbers = [];
  for (let number = 0; number < count; number++) numbers.push(number);
  return numbers;
}

export function sumOf<Item>(items: Iterable<Item>, amount: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += amount(item);
  return sum;
}

/** The first of the items with the least measure. */
export function leastBy<Item>(items: Iterable<Item>, measure: (item: Item) => number): Item | undefined {
  let best: Item | undefined;
  let least = Infinity;
  for (const item of items) {
    const value = measure(item);
    if (!(value < least)) continue;
    best = item;
    least = value;
  }
  return best;
}

export function remove<Item>(items: Item[], item: Item): void {
  const at = items.indexOf(item);
  if (at >= 0) items.splice(at, 1);
}

/** Splits the items into the sets that the links join, keeping their order. */
export function connectedSets<Item>(items: readonly Item[], links: Iterable<readonly Item[]>): Item[][] {
  const parents = new Map<Item, Item>();
  const rootOf = (item: Item): Item => {
    let root = item;
    for (let parent; (parent = parents.get(root)) !== undefined;) root = parent;
    for (let at = item; at !== root;) {
      const next = parents.get(at)!;
      parents.set(at, root);
      at = next;
    }
    return root;
  };
  for (const link of links)
    for (const item of link) {
      const [first, other] = [rootOf(link[0]!), rootOf(item)];
      if (first !== other) parents.set(other, first);
    }
  return [...groupBy(items, rootOf).values()];
}

/** Groups the things that their members join, each group under the set of all its members. Every thing must have one. */
export function groupByShared<Thing, Member>(
  things: readonly Thing[],
  membersOf: (thing: Thing) => readonly Member[],
): Map<Member[], Thing[]> {
  const links = things.map(membersOf);
  const sets = connectedSets([...new Set(links.flat())], links);
  const setOf = new Map(sets.flatMap((set) => set.map((member) => [member, set] as const)));
  const groups = new Map<Member[], Thing[]>();
  things.forEach((thing, at) => append(groups, setOf.get(links[at]![0]!)!, thing));
  return groups;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
