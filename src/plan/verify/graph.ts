import type { Step } from '../plan.js';

/** Which steps are certain to have ended before another starts. A step is known by its position in the list. */
export class StepGraph {
  readonly #waits: (readonly number[])[] = [];
  /** Ids that are used twice, and waits for a step that is not listed earlier. */
  readonly faults: string[] = [];

  constructor(steps: readonly Step[]) {
    const positions = new Map<string, number>();
    for (const { id, after } of steps) {
      if (positions.has(id)) this.faults.push(`two steps are called ${id}`);
      const waits: number[] = [];
      for (const earlier of after) {
        const position = positions.get(earlier);
        if (position === undefined) this.faults.push(`${id} waits for ${earlier}, which is no earlier step`);
        else waits.push(position);
      }
      positions.set(id, this.#waits.push(waits) - 1);
    }
  }

  /** The steps that it names itself. */
  waitsOf(step: number): readonly number[] {
    return this.#waits[step] ?? [];
  }

  /** All that it waits for, itself or through others, from the position `first` on. */
  endedBefore(step: number, first: number): Set<number> {
    const found = new Set([step]);
    for (const later of found) for (const earlier of this.waitsOf(later)) if (earlier >= first) found.add(earlier);
    found.delete(step);
    return found;
  }

  waitsForAll(step: number, others: readonly number[]): boolean {
    const missing = new Set(others);
    const first = others.reduce((least, other) => Math.min(least, other), step);
    const found = new Set([step]);
    for (const later of found) {
      if (missing.size === 0) break;
      for (const earlier of this.waitsOf(later)) {
        missing.delete(earlier);
        if (earlier > first) found.add(earlier);
      }
    }
    return missing.size === 0;
  }
}
