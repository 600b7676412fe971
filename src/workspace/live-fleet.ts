import type { Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { observe } from '../observe/index.js';
import { Connections, Secrets, type Patience } from '../provider/index.js';
import { variablesOfState, type LockOptions, type StateStore } from '../state/index.js';
import type { LockedFleet } from './locked-fleet.js';
import { stateStoreOf } from './state-store.js';

export interface LiveOptions {
  /** A folder or a URL. The default is `.sf` beside the model. */
  readonly state: string | undefined;
  readonly patience: Patience;
  readonly assumeEmpty: readonly string[];
}

/** A model together with its hosts and its state. */
export class LiveFleet {
  readonly #connections: Connections;
  readonly #store: StateStore;

  constructor(
    private readonly model: Model,
    private readonly options: LiveOptions,
  ) {
    const { fleet, directory } = model;
    const secrets = new Secrets(directory, process.env, fleet);
    const withheld = [options.state, process.env.SF_STATE].flatMap((location) => variablesOfState(location));
    this.#connections = new Connections(fleet, directory, model.definitions, secrets, withheld);
    this.#store = stateStoreOf(model, options.state);
  }

  /** Takes no lock and changes nothing. */
  async observe({ metrics = false } = {}): Promise<Snapshot> {
    const options = { ...this.options, connections: this.#connections, metrics };
    return observe(this.model.fleet, await this.#store.read(), options);
  }

  async locked<Result>(options: LockOptions, work: (fleet: LockedFleet) => Promise<Result>): Promise<Result> {
    const { LockedFleet } = await import('./locked-fleet.js');
    const state = await this.#store.lock(options);
    try {
      return await work(new LockedFleet(this.model.fleet, state, { ...this.options, connections: this.#connections }));
    } finally {
      await state.release();
    }
  }
}
