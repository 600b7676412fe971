// How long sf waits for a provider, and how often it asks again.
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../fleet/index.js';
import { faultOf } from './thrown.js';

export interface Patience {
  /** For one host's report, its retries included. */
  readonly observeMs: number;
  /** For one call that changes a VM. */
  readonly stepMs: number;
  /** For a call's effect to show, once the call has ended. */
  readonly effectMs: number;
  readonly retries: number;
}

const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 15_000;
/** A longer timer would fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const isRetryable = (thrown: unknown): boolean => faultOf(thrown).retryable === true;

/** The call ended without the provider's word on it, so its effect may still come. */
export const isUnsure = (thrown: unknown): boolean => faultOf(thrown).unsure === true;

/** The provider is at fault, and not the platform. */
export const hasMisbehaved = (thrown: unknown): boolean => faultOf(thrown).misbehaved === true;

/** It doubles, and varies a little so that calls which failed together do not return together. */
export function retryDelayMs(retriesSoFar: number): number {
  return Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** retriesSoFar) * (1 + Math.random() / 4);
}

/** False if `stop` cut it short. */
export const pause = (ms: number, stop?: AbortSignal): Promise<boolean> =>
  sleep(ms, true, { signal: stop }).catch(() => false);

/** Stops waiting at the time limit, whether or not the call heeds its signal. */
export function within<Answer>(
  limitMs: number,
  call: (signal: AbortSignal) => Promise<Answer>,
  controller = new AbortController(),
): Promise<Answer> {
  return new Call(controller).within(limitMs, async () => call(controller.signal));
}

/** One call to a provider. After `abort` it is neither begun nor waited for, and its timer keeps nothing alive. */
export class Call {
  #controller: AbortController | undefined;
  #giveUp: ((why: Error) => void) | undefined;
  #isAborted = false;

  constructor(controller?: AbortController) {
    this.#controller = controller;
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  abort(why = new Error('sf no longer waits for this call')): void {
    this.#isAborted = true;
    this.#giveUp?.(why);
    (this.#controller ??= new AbortController()).abort();
  }

  async within<Answer>(limitMs: number, work: () => Promise<Answer>): Promise<Answer> {
    if (this.#isAborted) this.signal.throwIfAborted();
    const timer = setTimeout(() => this.abort(new TimeIsUp(limitMs)), Math.min(limitMs, LONGEST_TIMER_MS));
    try {
      return await new Promise((resolve, reject) => {
        this.#giveUp = reject;
        work().then(resolve, reject);
      });
    } finally {
      clearTimeout(timer);
    }
  }
}

export class TimeIsUp extends Error {
  readonly unsure = true;

  constructor(limitMs: number) {
    super(`did not answer within ${formatDuration(limitMs)}`);
  }
}
