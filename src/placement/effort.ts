import type { Score } from './score.js';

export interface SolveProgress {
  /** What the solver is doing, such as "repairing the placement". */
  readonly activity: string;
  /** Of the best placement so far, if there is one. */
  readonly best: Score | undefined;
  readonly bound: Score;
}

/** The solver's only contact with the world. Budgets count work, so that plans repeat; time is the backstop. */
export interface Supervisor {
  secondsLeft(): number;
  report(progress: SolveProgress): void;
}

/** One whose time ends when that share of what is left has gone. */
export function shareOfTime(supervisor: Supervisor, share: number): Supervisor {
  const reserved = supervisor.secondsLeft() * (1 - share);
  return { secondsLeft: () => supervisor.secondsLeft() - reserved, report: (progress) => supervisor.report(progress) };
}

const WORK_BETWEEN_CLOCK_CHECKS = 20_000;

/** An allowance of work, in units of about one look at a host. */
export class Budget {
  #sinceClockCheck = 0;

  constructor(
    private left: number,
    private readonly supervisor: Supervisor,
  ) {}

  spend(work: number): void {
    this.left -= work;
    this.#sinceClockCheck += work;
    if (this.#sinceClockCheck < WORK_BETWEEN_CLOCK_CHECKS) return;
    this.#sinceClockCheck = 0;
    if (this.supervisor.secondsLeft() <= 0) this.left = 0;
  }

  get isSpent(): boolean {
    return this.left <= 0;
  }
}
