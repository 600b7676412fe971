import type { Engine } from '../machine/engine.js';

/** Each item is one way for a native to succeed. It looks ahead, so that the last leaves no choice. */
export function tryEach<Item>(engine: Engine, items: Iterable<Item>, attempt: (item: Item) => boolean): boolean {
  const iterator = items[Symbol.iterator]();
  let next = iterator.next();
  const step = (): boolean => {
    if (next.done) return false;
    const item = next.value;
    next = iterator.next();
    if (!next.done) engine.orElse(step);
    return attempt(item);
  };
  return step();
}

export function* integers(from: number, to: number): Generator<number> {
  for (let each = from; each <= to; each++) yield each;
}
