import type { Store } from '../store.js';

const LOOKS_PER_STEP = 10;
const STEPS_PER_PAYMENT = 64;

/** Counts work that is too fine for the budget: looks at one amount, or at one group. */
export class Meter {
  looks = 0;
  private paid = 0;

  constructor(private readonly store: Store) {}

  count(looks: number): void {
    if ((this.looks += looks) - this.paid < LOOKS_PER_STEP * STEPS_PER_PAYMENT) return;
    const steps = Math.floor((this.looks - this.paid) / LOOKS_PER_STEP);
    this.paid += steps * LOOKS_PER_STEP;
    this.store.spend(steps);
  }
}
