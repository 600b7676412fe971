import type { JournalEntry } from './store.js';

export interface StepRecord {
  readonly action: JournalEntry['action'];
  readonly vm: string;
  /** Where the VM is after the step; for a delete, where it was. */
  readonly host: string;
  readonly from?: string | undefined;
  /** `planned` until the run has ended. */
  readonly outcome: 'planned' | 'done' | 'failed' | 'heldBack';
  readonly error?: string | undefined;
}

export interface StepCount extends Pick<StepRecord, 'action' | 'outcome'> {
  readonly count: number;
}

/** One run that set out to change the fleet. */
export interface RunRecord {
  readonly id: string;
  readonly command: 'apply' | 'destroy' | 'import' | 'daemon';
  readonly user: string;
  readonly machine: string;
  /** In ISO 8601. */
  readonly started: string;
  readonly ended?: string | undefined;
  /** `unfinished` while it runs, and for good if it died. */
  readonly outcome: 'unfinished' | 'complete' | 'incomplete' | 'interrupted';
  /** The id of the saved plan that it applied. */
  readonly plan?: string | undefined;
  readonly steps: readonly StepRecord[];
  /** What a store has left out of `steps`, since there were too many. */
  readonly omitted?: readonly StepCount[] | undefined;
}
