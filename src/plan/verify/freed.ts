import type { StepGraph } from './graph.js';

/** A walk back through the waits of one step, which stops once it has found enough and can be taken up again. */
interface Walk {
  step: number;
  readonly found: Set<number>;
  /** Those from `next` on have waits that are still to be followed. */
  readonly queue: number[];
  next: number;
  freed: number;
}

/** What steps free of one thing, and how much of that a later step is sure of. Takes steps in the order of the list. */
export class Freed {
  readonly #amounts = new Map<number, number>();
  #first = Infinity;
  #last: Walk | undefined;

  constructor(private readonly graph: StepGraph) {}

  add(step: number, amount: number): void {
    this.#amounts.set(step, amount);
    this.#first = Math.min(this.#first, step);
  }

  /** Whether the steps that must have ended before this one starts free `needed` in all. */
  isSureOf(step: number, needed: number): boolean {
    let walk: Walk = { step, found: new Set(), queue: [step], next: 0, freed: 0 };
    while (walk.freed < needed) {
      const later = walk.queue[walk.next++];
      if (later === undefined) break;
      for (const earlier of this.graph.waitsOf(later)) this.#reach(walk, earlier);
      // Without going on from the last walk, a long chain or a wide fan of steps would take quadratic time.
      const last = this.#last;
      if (last && last !== walk && this.#covers(walk, last.step)) {
        for (const earlier of walk.found) this.#reach(last, earlier);
        last.step = step;
        walk = last;
      }
    }
    walk.next = Math.min(walk.next, walk.queue.length);
    this.#last = walk;
    return walk.freed >= needed;
  }

  /** Whether all that counts among the waits of `other` is among those of the walk's step too. */
  #covers({ found, next }: Walk, other: number): boolean {
    if (found.has(other)) return true;
    return next === 1 && this.graph.waitsOf(other).every((earlier) => earlier < this.#first || found.has(earlier));
  }

  #reach(walk: Walk, step: number): void {
    if (step < this.#first || walk.found.has(step)) return;
    walk.found.add(step);
    walk.queue.push(step);
    walk.freed += this.#amounts.get(step) ?? 0;
  }
}
