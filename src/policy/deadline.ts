import { setMaxListeners } from 'node:events';

/**
 * A signal that aborts after a time, or with `stop`. `AbortSignal.any` would leave something on `stop` each time, and
 * the daemon's lives for months.
 */
export class Deadline {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  hasPassed = false;
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #abort = (): void => this.#controller.abort();

  /** Without `limitMs` it only follows `stop`, as one listener in place of many. */
  constructor(
    limitMs: number | undefined,
    private readonly stop: AbortSignal,
  ) {
    const pass = (): void => {
      this.hasPassed = !this.signal.aborted;
      this.#abort();
    };
    if (limitMs === undefined) setMaxListeners(0, this.signal);
    else this.#timer = setTimeout(pass, limitMs);
    if (stop.aborted) this.#abort();
    else stop.addEventListener('abort', this.#abort);
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.stop.removeEventListener('abort', this.#abort);
  }
}
