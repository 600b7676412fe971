// What happens to a plan's steps as they run: told by the executor, shown by the views.
import type { Step } from './plan.js';

export type StepEvent = { readonly step: Step } & (
  | { readonly type: 'started' }
  | { readonly type: 'progress'; readonly text: string }
  /** `seconds` is how long it waits first. */
  | { readonly type: 'retrying'; readonly seconds: number; readonly error: string }
  | { readonly type: 'done'; readonly seconds: number }
  | { readonly type: 'failed'; readonly seconds: number; readonly error: string }
);

export interface ApplyResult {
  readonly done: readonly Step[];
  readonly failed: readonly { readonly step: Step; readonly error: string }[];
  /** Never started, because a step before them failed or the run was stopped. */
  readonly heldBack: readonly Step[];
  readonly interrupted: boolean;
  /** Why the journal could not be written, after which no step started. */
  readonly halted?: string | undefined;
  readonly seconds: number;
}

export const NOTHING_RUN: ApplyResult = { done: [], failed: [], heldBack: [], interrupted: false, seconds: 0 };
