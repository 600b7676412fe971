import type { Priority, Size } from '../fleet/index.js';
import type { Cause, Score, SolveProgress } from '../placement/index.js';
import type { Disruption } from '../provider/api.js';

export type { Cause, Score, SolveProgress };

/** What a step does. `size` is the VM's once the step has ended; for a delete, the room that it frees. */
export type Operation = { readonly vm: string; readonly size: Size } & (
  | { readonly action: 'migrate'; readonly from: string; readonly to: string }
  | { readonly action: 'create' | 'resize' | 'update' | 'delete'; readonly host: string }
);

/** The kind of a step's `because`, by which large plans are summarised. */
export type Reason =
  | 'new' // create
  | 'size' // resize
  | 'settings'
  | 'protection'
  | 'import'
  | 'incomplete'
  | 'stopped' // update
  | 'unfinished'
  | 'stale'
  | 'undeclared'
  | 'destroy' // delete
  | 'maintenance'
  | 'pin'
  | 'rule'
  | 'shortage'
  | 'room'
  | 'balance'
  | 'spare'; // migrate

export interface Explanation {
  readonly reason: Reason;
  readonly because: string;
}

/** Of a create or an update whose VM has late values. */
export interface LateFacts {
  /** `setting` is a path such as `env.DB`, and `from` a link such as `db:host`. */
  readonly values: readonly { readonly setting: string; readonly from: string; readonly known: boolean }[];
  /** The settings that an update changes, or may change. */
  readonly changed: readonly string[];
  /** Nothing is known to change: the update is made only if a value turns out to differ. */
  readonly conditional: boolean;
}

export type Step = Operation &
  Explanation & {
    readonly id: string;
    /** Steps, all listed earlier, that must have ended before this one starts. */
    readonly after: readonly string[];
    readonly disruption?: Disruption | undefined;
    readonly late?: LateFacts | undefined;
  };

export interface BrokenRule {
  readonly rule: string;
  readonly priority: Exclude<Priority, 'required'>;
  readonly because: string;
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

/** The host that the VM is on once the step has ended; for a delete, the one that it was on. */
export function hostOfStep(step: Operation): string {
  return step.action === 'migrate' ? step.to : step.host;
}

export function hostsOfStep(step: Operation): string[] {
  return step.action === 'migrate' ? [step.from, step.to] : [step.host];
}

export function isPlan(outcome: Outcome): outcome is Plan {
  return outcome.status === 'optimal' || outcome.status === 'feasible';
}
