import { inOneLine, type KeptFiles } from '../diagnostics/index.js';
import { formatDuration } from '../fleet/index.js';
import type { LoadedModel } from '../model/index.js';
import { pause } from '../provider/index.js';
import { LockHeld } from '../state/index.js';
import type { RoundStatus, Watcher } from '../ui/daemon/status.js';
import { stateStoreOf } from '../workspace/state-store.js';
import { Board } from './board.js';
import { Chronicle } from './chronicle.js';
import type { Context, DaemonOptions } from './context.js';
import { Deployment } from './deployment.js';
import { endOrphanedFences } from './fencing.js';
import { Office } from './office.js';
import { Rounds } from './round.js';

/** After a failure the wait doubles, up to the lesser of these, and is never below the interval. */
const MOST_INTERVALS = 8;
const LONGEST_BACKOFF_MS = 2 * 60_000;

type Ending = Pick<RoundStatus, 'outcome' | 'error'>;

export class Daemon {
  readonly #context: Context;
  readonly #rounds: Rounds;
  #number = 0;

  /** `load` reads the model again. */
  constructor(
    model: LoadedModel,
    load: (files: KeptFiles) => Promise<LoadedModel>,
    options: DaemonOptions,
    watchers: readonly Watcher[],
  ) {
    const store = stateStoreOf(model, options.state);
    const chronicle = new Chronicle((entry) => watchers.forEach((watcher) => watcher.log(entry)));
    const parts = {
      options,
      store,
      chronicle,
      deployment: new Deployment(model, load, chronicle),
      office: new Office(store, chronicle, options.dryRun),
    };
    this.#context = { ...parts, board: new Board(parts, watchers) };
    this.#rounds = new Rounds(this.#context);
  }

  /** Never fails. Undefined if it was stopped before it could end. */
  async round(): Promise<RoundStatus | undefined> {
    const { options, office, chronicle, board } = this.#context;
    const start = performance.now();
    const number = ++this.#number;
    let ending = await this.#work(number).catch((thrown: unknown) => this.#endingOf(thrown));
    try {
      await office.save();
    } catch (thrown) {
      ending = { outcome: 'failed', error: ending?.error ?? inOneLine(thrown) };
    }
    if (!ending) return undefined;
    const seconds = Math.round(performance.now() - start) / 1000;
    const status = { number, ended: new Date().toISOString(), seconds, ...ending };
    const { outcome, error } = ending;
    const isRoutine = (outcome === 'idle' || outcome === 'standby') && board.lastRound?.outcome === outcome;
    if (!isRoutine)
      chronicle.log({
        level: outcome === 'failed' ? 'error' : outcome === 'busy' ? 'warn' : 'info',
        event: 'round',
        message: `round ${number} ${ROUND_WORDS[outcome]}${error === undefined ? '' : `: ${error}`}`,
        fields: { round: number, outcome, seconds, ...(options.dryRun && { dryRun: true }) },
      });
    board.roundEnded(status);
    return status;
  }

  /** Until it is stopped. */
  async keepRunning(): Promise<void> {
    const { options, office, chronicle, board, deployment } = this.#context;
    const { intervalMs, stop } = options;
    const goesOn = (): boolean => !stop.aborted;
    for (let failures = 0; goesOn();) {
      const start = performance.now();
      const status = await this.round();
      if (status?.outcome === 'acted') await this.#rounds.lookAgain(status.number).catch(() => undefined);
      failures = status?.outcome === 'failed' ? failures + 1 : 0;
      // A fleet must not be left without a leader for long once its database is back.
      const mostIntervals = office.leads ? MOST_INTERVALS : 2;
      const backoffMs = Math.min(intervalMs * Math.min(2 ** failures, mostIntervals), LONGEST_BACKOFF_MS);
      const due = failures > 0 ? performance.now() + Math.max(backoffMs, intervalMs) : start + intervalMs;
      const leftMs = (): number => Math.max(0, due - performance.now());
      if (failures > 0 && goesOn())
        chronicle.log({
          level: 'warn',
          event: 'backoff',
          message: `trying again in ${formatDuration(leftMs())}`,
          fields: { failures },
        });
      board.waiting(leftMs());
      // An edit may be the mend, so it ends a backoff.
      do await pause(Math.min(leftMs(), intervalMs), stop);
      while (leftMs() > 0 && goesOn() && !deployment.isOutdated());
    }
  }

  async close(): Promise<void> {
    await this.#context.office.leave();
  }

  async #work(number: number): Promise<Ending> {
    const { options, office, deployment } = this.#context;
    await deployment.refresh(options.stop);
    if (!(await office.hold(options.stop))) {
      this.#rounds.forget();
      deployment.follow();
      return { outcome: 'standby' };
    }
    endOrphanedFences(this.#context);
    const { hasActed, failures } = await this.#rounds.run(number);
    return failures.length > 0
      ? { outcome: 'failed', error: failures.join('; ') }
      : { outcome: hasActed ? 'acted' : 'idle' };
  }

  #endingOf(thrown: unknown): Ending | undefined {
    if (this.#context.options.stop.aborted) return undefined;
    return thrown instanceof LockHeld
      ? { outcome: 'busy', error: thrown.message }
      : { outcome: 'failed', error: inOneLine(thrown) };
  }
}

const ROUND_WORDS: Record<RoundStatus['outcome'], string> = {
  idle: 'changed nothing',
  acted: 'is done',
  standby: 'was left to the leader',
  busy: 'could not act',
  failed: 'failed',
};
