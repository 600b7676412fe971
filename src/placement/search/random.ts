/** A xorshift generator with a fixed start, so that the same input gives the same plan. */
export class Random {
  #state: number;

  constructor(stream: number) {
    this.#state = Math.imul(stream + 1, 0x2c1b3c6d) | 1;
  }

  /** In [0, 1). */
  fraction(): number {
    let state = this.#state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.#state = state;
    return (state >>> 0) / 2 ** 32;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }
}
