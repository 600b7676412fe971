import type { Supervisor } from '../effort.js';

const LOOKS_PER_STEP = 100;
const FIRST_STEPS = 1500;
const GROWTH = 4;
const STARTS = 3;

/** Work for one search. A step may run goals of any length, so each one reads the clock. */
export class Allowance {
  /** A step was refused, so a search that found nothing has proved nothing. */
  ranOut = false;

  constructor(
    private steps: number,
    private readonly supervisor: Supervisor,
  ) {}

  takeStep(): boolean {
    this.ranOut ||= --this.steps < 0 || this.supervisor.secondsLeft() <= 0;
    return !this.ranOut;
  }

  look(hosts: number): void {
    this.steps -= hosts / LOOKS_PER_STEP;
  }
}

export type Verdict = 'found' | 'none' | 'unknown';

/** Starts a search afresh with ever more work, so that it can begin with the units that it has found to be hard. */
export function withRestarts(
  round: number,
  supervisor: Supervisor,
  search: (allowance: Allowance) => boolean,
): Verdict {
  for (let start = 0; start < STARTS + round && supervisor.secondsLeft() > 0; start++) {
    const allowance = new Allowance(FIRST_STEPS * GROWTH ** start, supervisor);
    if (search(allowance)) return 'found';
    if (!allowance.ranOut) return 'none';
  }
  return 'unknown';
}
