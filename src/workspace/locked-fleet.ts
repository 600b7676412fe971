import { execute, poll, requireSecrets, settle, type Controls, type Task } from '../apply/index.js';
import { messageOf, warning, type Problem } from '../diagnostics/index.js';
import { lateValuesOf, type Fleet, type Override, type Snapshot, type Vm } from '../fleet/index.js';
import { mayYetTakeEffect, observe, stateFrom, type ObserveOptions } from '../observe/index.js';
import { unreportedOutputs, type ApplyResult } from '../plan/index.js';
import type { LockedState, RunRecord, State } from '../state/index.js';
import { runBegun, runEnded, type Occasion } from './run-record.js';

export type RunOptions = Controls & Occasion;

/** What may be done only while the fleet's lock is held. */
export class LockedFleet {
  constructor(
    private readonly fleet: Fleet,
    private readonly state: LockedState,
    private readonly options: Omit<ObserveOptions, 'metrics'>,
    /** Those that the fleet has. If given, they replace the state's as soon as anything is recorded. */
    private readonly overrides?: readonly Override[],
  ) {}

  #stateFrom(snapshot: Snapshot, before: State): State {
    return { ...stateFrom(this.fleet, snapshot, before), overrides: this.overrides ?? before.overrides };
  }

  async amend(change: (state: State) => State): Promise<void> {
    await this.state.save(change(await this.state.read()));
  }

  /** Waits for what a dead run has left at work. Call it before the hosts are observed. */
  async settle(command: Occasion['command'], warn: (problem: Problem) => void): Promise<void> {
    const { fleet, options } = this;
    await settle({ ...options, fleet, journal: this.state, destroying: command === 'destroy', warn });
    const takesOutput = ({ settings }: Vm): boolean => lateValuesOf(settings).some(({ output }) => output);
    if ((command !== 'apply' && command !== 'daemon') || ![...fleet.vms.values()].some(takesOutput)) return;
    // The dead run would have waited for the outputs of the VMs that it had restarted.
    if ((await this.history()).at(-1)?.outcome === 'unfinished')
      await poll(
        options.patience.effectMs,
        () => this.observe(),
        (snapshot) => unreportedOutputs(fleet, snapshot, () => undefined).length === 0,
      );
  }

  async observe(signal?: AbortSignal): Promise<Snapshot> {
    return observe(this.fleet, await this.state.read(), { ...this.options, metrics: false, signal });
  }

  /** Records where the VMs are. */
  async remember(snapshot: Snapshot): Promise<void> {
    await this.amend((before) => this.#stateFrom(snapshot, before));
  }

  /** Empty if it cannot be read, since that must block no run. */
  history(): Promise<readonly RunRecord[]> {
    return this.state.history().catch(() => []);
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
    const before = await state.read();
    const inDoubt = new Set(before.unfinished.filter(mayYetTakeEffect).map(({ vm }) => vm));
    await state.save(this.#stateFrom(snapshot, before));
    const run = runBegun(options, tasks);
    await state.note(run);

    const result = await execute(tasks, { ...options, ...this.options, fleet, snapshot, journal: state, inDoubt });
    // A host or a disk that fails now must not hide how the steps went, and the journal has all that matters.
    try {
      await state.note(runEnded(run, tasks, result));
      if (!options.stop.aborted) await this.remember(await this.observe(options.stop));
    } catch (thrown) {
      if (result.halted === undefined && !options.stop.aborted)
        options.warn(warning(`the end of this run was not recorded: ${messageOf(thrown)}`));
    }
    return result;
  }
}
