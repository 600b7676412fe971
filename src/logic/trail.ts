/** A state that the trail can return to. */
export interface ChoicePoint {
  readonly height: number;
  /** How many choice points were open before this one. */
  readonly older: number;
}

/** Remembers overwritten fields, so that a search can backtrack. With no choice point open it remembers nothing. */
export class Trail {
  // Object, key and old value lie side by side, so that a write allocates no record.
  private readonly entries: unknown[] = [];
  private open = 0;

  /** The writes that could still be undone. */
  get size(): number {
    return this.entries.length / 3;
  }

  set<Target extends object, Key extends keyof Target>(target: Target, key: Key, value: Target[Key]): void {
    this.remember(target, key);
    target[key] = value;
  }

  /** For a hot path, which then writes the field itself: the one write in `set` sees too many shapes to be quick. */
  remember<Target extends object>(target: Target, key: keyof Target): void {
    if (this.open > 0) this.entries.push(target, key, target[key]);
  }

  mark(): ChoicePoint {
    return { height: this.entries.length, older: this.open++ };
  }

  /** Takes back every write since `point`. It stays open for the next alternative; younger points are closed. */
  undo(point: ChoicePoint): void {
    const { entries } = this;
    for (let at = entries.length - 3; at >= point.height; at -= 3) {
      (entries[at] as Record<PropertyKey, unknown>)[entries[at + 1] as PropertyKey] = entries[at + 2];
    }
    entries.length = point.height;
    this.open = point.older + 1;
  }

  /** Closes `point` and all younger ones, and keeps their writes. An older point can still undo those. */
  commit(point: ChoicePoint): void {
    this.open = point.older;
    if (this.open === 0) this.entries.length = 0;
  }
}
