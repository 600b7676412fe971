import { join } from 'node:path';
import { execute, type Execution } from '../apply/index.js';
import { isReachable, type Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { isPlan, type ApplyResult } from '../plan/index.js';
import { Connections, Secrets } from '../provider/index.js';
import { openStateStore, type LockedState, type LockOptions, type StateStore } from '../state/index.js';
import { observe, stateFrom } from './observe.js';
import { refuseFaults, type Proposal } from './planning.js';

export type RunOptions = Pick<Execution, 'parallel' | 'stop' | 'tell'>;

/** What may be done only while the fleet's lock is held. */
export interface LockedFleet {
  observe(): Promise<Snapshot>;
  /** Observes again, verifies the plan against that, and runs it. */
  run(proposal: Proposal, options: RunOptions): Promise<ApplyResult>;
  /** Records where the VMs are, when there is nothing to run. */
  remember(snapshot: Snapshot): Promise<void>;
}

/** A model together with its hosts and its state. */
export class LiveFleet {
  readonly #connections: Connections;
  readonly #store: StateStore;

  constructor(
    private readonly model: Model,
    stateLocation: string | undefined,
  ) {
    const { fleet, directory } = model;
    this.#connections = new Connections(fleet, directory, model.definitions, new Secrets(directory, process.env));
    this.#store = openStateStore(stateLocation ?? join(directory, '.sf'), fleet.name);
  }

  /** Takes no lock and changes nothing. */
  async observe({ metrics = false } = {}): Promise<Snapshot> {
    return observe(this.model.fleet, this.#connections, await this.#store.read(), { metrics });
  }

  async locked<Result>(options: LockOptions, work: (fleet: LockedFleet) => Promise<Result>): Promise<Result> {
    const state = await this.#store.lock(options);
    try {
      return await work(this.#holding(state));
    } finally {
      await state.release();
    }
  }

  #holding(state: LockedState): LockedFleet {
    const { fleet } = this.model;
    const connections = this.#connections;
    const look = async (): Promise<Snapshot> => observe(fleet, connections, await state.read(), { metrics: false });
    const remember = async (snapshot: Snapshot): Promise<void> => {
      // State names one host for a VM. While an unfinished migration leaves two in doubt, only the journal knows both.
      const isSilent = (host: string | undefined): boolean => host !== undefined && !isReachable(snapshot, host);
      const before = await state.read();
      if (!before.unfinished.some(({ from, host }) => isSilent(from) && isSilent(host)))
        await state.save(stateFrom(fleet, snapshot, before));
    };
    const run = async ({ outcome, faultsOn }: Proposal, options: RunOptions): Promise<ApplyResult> => {
      const snapshot = await look();
      refuseFaults(
        faultsOn(snapshot),
        'the fleet has changed since the plan was made, so no step was run',
        'run the command again',
      );
      await remember(snapshot);
      const result = await execute(isPlan(outcome) ? outcome.steps : [], {
        fleet,
        snapshot,
        connections,
        journal: state,
        ...options,
      });
      // The journal already says all this, so a host or disk that fails now must not hide how the steps went.
      await look()
        .then(remember)
        .catch(() => undefined);
      return result;
    };
    return { observe: look, run, remember };
  }
}
