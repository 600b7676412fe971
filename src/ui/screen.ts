import type { Problem } from '../diagnostics/index.js';
import type { Fleet, Override, Snapshot } from '../fleet/index.js';
import type { Plan, SolveProgress, Step } from '../plan/plan.js';
import type { ApplyResult, StepEvent } from '../plan/run.js';

export interface FleetView {
  readonly fleet: Fleet;
  readonly snapshot: Snapshot;
}

export interface PlanView extends FleetView {
  readonly plan: Plan;
  readonly overrides?: readonly Override[] | undefined;
  readonly destroying?: boolean | undefined;
  /** List everything, however large the plan. */
  readonly allSteps?: boolean | undefined;
}

export interface StatusView extends FleetView {
  /** List everything, however large the fleet. */
  readonly all?: boolean | undefined;
  /** Names of the rules that what runs now breaks. */
  readonly brokenRules?: readonly string[] | undefined;
}

/** All that a command shows to a person, or asks of one. */
export interface Screen {
  /** Whether a question can be asked: stdin and stdout are terminals. */
  readonly canAsk: boolean;
  /** Goes to stderr. */
  problems(problems: readonly Problem[]): void;
  /** One plain message on stdout. */
  say(text: string): void;
  /** Shows that work is under way once it proves slow. `report` gives a long solve's best plan so far and its bound. */
  working<T>(activity: string, work: (report: (progress: SolveProgress) => void) => Promise<T>): Promise<T>;
  plan(view: PlanView): void;
  status(view: StatusView): void;
  /** True only for `y` or `yes` and then Enter, typed after the question appeared. */
  confirm(question: string): Promise<boolean>;
  /** Live progress for each step, then the summary. Acting on a signal is left to the caller, who must listen for it. */
  applying(
    steps: readonly Step[],
    run: (tell: (event: StepEvent) => void) => Promise<ApplyResult>,
  ): Promise<ApplyResult>;
}
