import type { Step } from '../plan.js';

/** Which steps are certain to have ended before another starts. */
export class StepGraph {
  readonly #byId = new Map<string, Step>();
  /** Ids that are used twice, and waits for a step that is not listed earlier. */
  readonly faults: string[] = [];

  constructor(steps: readonly Step[]) {
    for (const step of steps) {
      if (this.#byId.has(step.id)) this.faults.push(`two steps are called ${step.id}`);
      for (const id of step.after)
        if (!this.#byId.has(id)) this.faults.push(`${step.id} waits for ${id}, which is no earlier step`);
      this.#byId.set(step.id, step);
    }
  }

  /** Nearest first, so that a caller who has seen enough can stop. */
  *endedBefore(step: Step): Generator<string> {
    const found = new Set(step.after);
    for (const id of found) {
      yield id;
      for (const earlier of this.#byId.get(id)?.after ?? []) found.add(earlier);
    }
  }

  waitsForAll(step: Step, others: readonly Step[]): boolean {
    const missing = new Set(others.map((other) => other.id));
    if (missing.size === 0) return true;
    for (const id of this.endedBefore(step)) if (missing.delete(id) && missing.size === 0) return true;
    return false;
  }
}
