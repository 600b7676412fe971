import { execute, requireSecrets, settle, type Controls, type Task } from '../apply/index.js';
import { messageOf, warning, type Problem } from '../diagnostics/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import { mayYetTakeEffect, observe, stateFrom, type ObserveOptions } from '../observe/index.js';
import type { ApplyResult } from '../plan/index.js';
import type { LockedState, RunRecord } from '../state/index.js';
import { runBegun, runEnded, type Occasion } from './run-record.js';

export interface RunOptions extends Controls, Occasion {
  readonly warn: (problem: Problem) => void;
}

/** What may be done only while the fleet's lock is held. */
export class LockedFleet {
  constructor(
    private readonly fleet: Fleet,
    private readonly state: LockedState,
    private readonly options: Omit<ObserveOptions, 'metrics'>,
  ) {}

  /** Waits for what a dead run has left at work. Call it before the hosts are observed. */
  settle(warn: (problem: Problem) => void): Promise<void> {
    return settle({ ...this.options, fleet: this.fleet, journal: this.state, warn });
  }

  async observe(): Promise<Snapshot> {
    return observe(this.fleet, await this.state.read(), { ...this.options, metrics: false });
  }

  /** Records where the VMs are. */
  async remember(snapshot: Snapshot): Promise<void> {
    await this.state.save(stateFrom(this.fleet, snapshot, await this.state.read()));
  }

  /** The run that carried out a saved plan to its end, if history still has it. */
  async completionOf(plan: string): Promise<RunRecord | undefined> {
    // Without history, what the hosts show still keeps a plan from running twice.
    const runs = await this.state.history().catch(() => []);
    return runs.findLast((run) => run.plan === plan && run.outcome === 'complete');
  }

  /** Runs tasks that are known to be safe on `snapshot`. `fleet` may have VMs that the model has not yet. */
  async perform(
    tasks: readonly Task[],
    snapshot: Snapshot,
    options: RunOptions,
    fleet = this.fleet,
  ): Promise<ApplyResult> {
    const { state } = this;
    requireSecrets(tasks, { fleet, secrets: this.options.connections.secrets });
    const inDoubt = new Set((await state.read()).unfinished.filter(mayYetTakeEffect).map(({ vm }) => vm));
    await this.remember(snapshot);
    const run = runBegun(options, tasks);
    await state.note(run);

    const result = await execute(tasks, { ...options, ...this.options, fleet, snapshot, journal: state, inDoubt });
    // A host or a disk that fails now must not hide how the steps went, and the journal has all that matters.
    try {
      await state.note(runEnded(run, tasks, result));
      if (!options.stop.aborted) await this.remember(await this.observe());
    } catch (thrown) {
      if (result.halted === undefined)
        options.warn(warning(`the end of this run was not recorded: ${messageOf(thrown)}`));
    }
    return result;
  }
}
