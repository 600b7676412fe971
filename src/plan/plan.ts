import type { Priority, Size } from '../fleet/index.js';
import type { Disruption } from '../provider/api.js';

/** What a step does. `size` is the VM's once the step has ended; for a delete, the room that it frees. */
export type Operation = { readonly vm: string; readonly size: Size } & (
  | { readonly action: 'migrate'; readonly from: string; readonly to: string }
  | { readonly action: 'create' | 'resize' | 'update' | 'delete'; readonly host: string }
);

export type Step = Operation & {
  readonly id: string;
  /** Steps, all listed earlier, that must have ended before this one starts. */
  readonly after: readonly string[];
  readonly because: string;
  readonly disruption?: Disruption | undefined;
};

export interface BrokenRule {
  readonly rule: string;
  readonly priority: Exclude<Priority, 'required'>;
  readonly because: string;
}

/** What a plan is judged by, most important first: broken soft rules of each priority, then migrations. */
export interface Score {
  readonly high: number;
  readonly medium: number;
  readonly low: number;
  readonly migrations: number;
}

export interface Plan {
  /** `optimal` only when `score` is proved to be the best. */
  readonly status: 'optimal' | 'feasible';
  /** Each VM's host once all steps have ended. */
  readonly placement: ReadonlyMap<string, string>;
  readonly steps: readonly Step[];
  readonly broken: readonly BrokenRule[];
  readonly score: Score;
  /** Proved: no plan scores better. */
  readonly bound: Score;
  /** VMs whose create, change or delete has to wait until an unreachable host answers. */
  readonly held: readonly string[];
}

/** One of the things that cannot all hold. */
export type Cause =
  | { readonly kind: 'rule'; readonly rule: string }
  | { readonly kind: 'maintenance' | 'unreachable'; readonly host: string }
  | { readonly kind: 'pinned' | 'unmovable'; readonly vm: string; readonly host: string }
  | { readonly kind: 'provider'; readonly provider: string };

export interface Conflict {
  /** With figures, such as "`db-apart` needs 4 values of `rack`, and only 3 have a usable host". */
  readonly message: string;
  readonly wayOut: string;
  /** Empty when the hosts are too small whatever the rules. */
  readonly causes: readonly Cause[];
  readonly rules: readonly string[];
  readonly hosts: readonly string[];
  readonly vms: readonly string[];
}

export type Outcome =
  | Plan
  | { readonly status: 'infeasible'; readonly conflict: Conflict }
  | { readonly status: 'unknown'; readonly message: string; readonly wayOut: string };

export interface SolveProgress {
  /** What the solver is doing, such as "repairing the placement". */
  readonly activity: string;
  /** Of the best placement so far, if there is one. */
  readonly best: Score | undefined;
  readonly bound: Score;
}

export function isPlan(outcome: Outcome): outcome is Plan {
  return outcome.status === 'optimal' || outcome.status === 'feasible';
}
