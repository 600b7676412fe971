export interface Admission<Item, Result> {
  readonly admitted: readonly Item[];
  /** Of all that were admitted. Undefined if there are none. */
  readonly result: Result | undefined;
  readonly refused: ReadonlyMap<Item, string>;
}

/**
 * Takes each item, in order, that can go with those taken before it. `attempt` gives a result, or says why not. It
 * halves what fails, so that one bad item among hundreds costs a few attempts.
 */
export async function admit<Item, Result extends object>(
  items: readonly Item[],
  attempt: (some: readonly Item[]) => Promise<Result | string>,
): Promise<Admission<Item, Result>> {
  const admitted: Item[] = [];
  const refused = new Map<Item, string>();
  let result: Result | undefined;
  const tryOut = async (some: readonly Item[]): Promise<void> => {
    const [first] = some;
    if (first === undefined) return;
    const outcome = await attempt([...admitted, ...some]);
    if (typeof outcome !== 'string') {
      result = outcome;
      admitted.push(...some);
    } else if (some.length === 1) refused.set(first, outcome);
    else for (const half of [some.slice(0, some.length >> 1), some.slice(some.length >> 1)]) await tryOut(half);
  };
  await tryOut(items);
  return { admitted, result, refused };
}
