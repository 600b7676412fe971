/**
 * The choices that a value may depend on, as a tree whose leaves are runs of the solver. After a failure, a choice
 * that is no leaf of what the failed constraint has read need not be tried again.
 */
export class Influence {
  constructor(
    readonly left?: Influence,
    readonly right?: Influence,
  ) {}
}

/** Every choice that is open. */
export const EVERYTHING = new Influence();
/** No choice, but it keeps the shortcut away from an attribute that needs the solver. */
export const SOLVER = new Influence();

export function joined(one: Influence | undefined, other: Influence | undefined): Influence | undefined {
  if (!one || !other) return one ?? other;
  return one === other || one.right === other ? one : new Influence(one, other);
}
