import { Worker } from 'node:worker_threads';
import { Failure, type Problem } from '../diagnostics/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import { decide, type Outcome, type SolveProgress } from '../plan/index.js';

export interface SolverJob {
  readonly fleet: Fleet;
  readonly snapshot: Snapshot;
  readonly seconds: number;
}

/** `sentAt` is by `Date.now()`, which threads share. */
export interface SentJob extends SolverJob {
  readonly sentAt: number;
}

export type SolverMessage =
  { readonly progress: SolveProgress } | { readonly outcome: Outcome } | { readonly problems: readonly Problem[] };

export function solveHere(
  { fleet, snapshot, seconds }: SolverJob,
  report: (progress: SolveProgress) => void,
): Promise<Outcome> {
  const deadline = performance.now() + seconds * 1000;
  return decide(fleet, snapshot, { secondsLeft: () => (deadline - performance.now()) / 1000, report });
}

/** Solves on another thread, so that this one can draw the progress and answer Ctrl-C. */
export function solveAside(
  job: SolverJob,
  report: (progress: SolveProgress) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const workerData: SentJob = { ...job, sentAt: Date.now() };
    const worker = new Worker(new URL('solver-worker.js', import.meta.url), { workerData });
    worker.on('message', (message: SolverMessage) => {
      if ('progress' in message) report(message.progress);
      else if ('outcome' in message) resolve(message.outcome);
      else reject(new Failure(message.problems));
    });
    worker.on('error', reject);
    const end = (): void => void worker.terminate();
    signal?.addEventListener('abort', end);
    worker.on('exit', (code) => {
      signal?.removeEventListener('abort', end);
      reject(new Error(`the solver's thread ended with code ${code}`));
    });
  });
}
