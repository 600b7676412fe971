import { nextVariableId, type Var } from './term.js';

/** A state that the trail can return to. */
export interface ChoicePoint {
  readonly height: number;
  /** Variables from this id on were made later. */
  readonly horizon: number;
  readonly older: ChoicePoint | undefined;
  readonly stamp: number;
}

/** State that saves and restores itself, which is quicker than field by field. */
interface Restorable<Saved> {
  restore(saved: Saved): void;
}

const [BINDING, RESTORABLE] = [null, undefined];

/** Remembers overwritten fields, so that a search can backtrack. With no choice point open it remembers nothing. */
export class Trail {
  /** Names the youngest choice point. State that keeps this, and restores it too, is saved once for each point. */
  stamp = 0;
  private marks = 0;
  // Object, key and old value lie side by side, so that a write allocates no record.
  private readonly entries: unknown[] = [];
  private youngest: ChoicePoint | undefined = undefined;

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
    if (this.youngest) this.entries.push(target, key, target[key]);
  }

  /** Nothing that survives an undo can reach a variable that was made since, so its binding is not kept. */
  rememberUnbound(variable: Var): void {
    if (this.youngest && variable.id < this.youngest.horizon) this.entries.push(variable, BINDING, undefined);
  }

  save<Saved>(target: Restorable<Saved>, saved: Saved): void {
    if (this.youngest) this.entries.push(target, RESTORABLE, saved);
  }

  mark(): ChoicePoint {
    const stamp = (this.stamp = ++this.marks);
    return (this.youngest = { height: this.entries.length, horizon: nextVariableId(), older: this.youngest, stamp });
  }

  /** Takes back every write since `point`. It stays open for the next alternative; younger points are closed. */
  undo(point: ChoicePoint): void {
    const { entries } = this;
    while (entries.length > point.height) {
      const old = entries.pop();
      const key = entries.pop() as PropertyKey | null | undefined;
      const target = entries.pop();
      if (key === BINDING) (target as Var).value = undefined;
      else if (key === RESTORABLE) (target as Restorable<unknown>).restore(old);
      else (target as Record<PropertyKey, unknown>)[key] = old;
    }

    this.youngest = point;
    this.stamp = point.stamp;
  }

  /** Closes `point` and all younger ones, and keeps their writes. An older point can still undo those. */
  commit(point: ChoicePoint): void {
    this.youngest = point.older;
    this.stamp = point.older?.stamp ?? 0;
    if (!this.youngest && this.entries.length > 0) this.entries.length = 0;
  }
}
