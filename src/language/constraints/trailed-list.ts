import type { Trail } from '../../logic/index.js';

/** A queue that backtracking sets back. It keeps what has been taken. */
export class TrailedList<Item> {
  length = 0;
  taken = 0;
  forgotten = 0;
  private readonly items: Item[] = [];

  constructor(private readonly trail: Trail) {}

  push(item: Item): void {
    this.items[this.length] = item;
    this.trail.set<TrailedList<Item>, 'length'>(this, 'length', this.length + 1);
  }

  peek(): Item | undefined {
    return this.taken < this.length ? this.items[this.taken] : undefined;
  }

  take(): Item | undefined {
    const item = this.peek();
    if (item !== undefined) this.trail.set<TrailedList<Item>, 'taken'>(this, 'taken', this.taken + 1);
    return item;
  }

  takeAll(): Item[] {
    const rest = this.items.slice(this.taken, this.length);
    this.trail.set<TrailedList<Item>, 'taken'>(this, 'taken', this.length);
    return rest;
  }

  /** Taken or not. */
  all(): Item[] {
    return this.items.slice(this.forgotten, this.length);
  }

  /** Gives all, and is empty afterwards. */
  forget(): Item[] {
    const all = this.all();
    this.takeAll();
    this.trail.set<TrailedList<Item>, 'forgotten'>(this, 'forgotten', this.length);
    return all;
  }
}
