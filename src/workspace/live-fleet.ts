import { error, Failure } from '../diagnostics/index.js';
import type { Reading, Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { observe } from '../observe/index.js';
import { Connections, Secrets, type Patience } from '../provider/index.js';
import { variablesOfState, type LockOptions, type State, type StateStore } from '../state/index.js';
import type { LockedFleet } from './locked-fleet.js';
import { stateStoreOf } from './state-store.js';

export interface LiveOptions {
  /** A folder or a URL. The default is `.sf` beside the model. */
  readonly state: string | undefined;
  readonly patience: Patience;
  readonly assumeEmpty: readonly string[];
}

interface Look {
  readonly metrics?: boolean;
  readonly signal?: AbortSignal;
  /** If it has just been read. */
  readonly state?: State;
}

/** The model was read with other overrides than the state has now. */
export class OverridesChanged extends Failure {
  constructor() {
    super([error('policies keep changing the model, so no step was run', { hint: 'run the command again' })]);
  }
}

/** A model together with its hosts, its metrics and its state. */
export class LiveFleet {
  readonly #connections: Connections;

  constructor(
    private readonly model: Model,
    private readonly options: LiveOptions,
    private readonly store: StateStore = stateStoreOf(model, options.state),
  ) {
    const { fleet, directory } = model;
    const secrets = new Secrets(directory, process.env, fleet, model.automation);
    const withheld = [options.state, process.env.SF_STATE].flatMap((location) => variablesOfState(location));
    this.#connections = new Connections(fleet, directory, model.definitions, secrets, withheld);
  }

  /** Takes no lock and changes nothing. */
  async observe({ metrics = false, signal, state }: Look = {}): Promise<Snapshot> {
    const options = { ...this.options, connections: this.#connections, metrics, signal };
    return observe(this.model.fleet, state ?? (await this.store.read()), options);
  }

  async readMetrics(
    names: Iterable<string>,
    signal: AbortSignal = new AbortController().signal,
  ): Promise<Map<string, Reading>> {
    const wanted = new Set(names);
    const metrics = new Map([...this.model.automation.metrics].filter(([name]) => wanted.has(name)));
    if (metrics.size === 0) return new Map();
    const { readMetrics } = await import('../policy/metrics/index.js');
    const { secrets, environment } = this.#connections;
    return readMetrics(metrics, { secrets, environment, signal });
  }

  get secrets(): Secrets {
    return this.#connections.secrets;
  }

  /** Undefined if it has succeeded, and otherwise why not. */
  async fence(host: string, signal: AbortSignal, runsAs: (pid: number) => Promise<void>): Promise<string | undefined> {
    const program = this.model.automation.fences.get(host);
    if (!program) return 'it has none';
    const { runProgram } = await import('../policy/run-program.js');
    const { secrets, environment } = this.#connections;
    const variables = { SF_HOST: host, SF_FLEET: this.model.fleet.name };
    const result = await runProgram(program, { secrets, environment, signal, variables, runsAs });
    return 'failure' in result ? result.failure : undefined;
  }

  async locked<Result>(options: LockOptions, work: (fleet: LockedFleet) => Promise<Result>): Promise<Result> {
    const { LockedFleet } = await import('./locked-fleet.js');
    const { fleet, overrides } = this.model;
    const state = await this.store.lock(options);
    try {
      if (overrides && JSON.stringify((await state.read()).overrides ?? []) !== JSON.stringify(overrides.stored))
        throw new OverridesChanged();
      return await work(
        new LockedFleet(fleet, state, { ...this.options, connections: this.#connections }, overrides?.inForce),
      );
    } finally {
      await state.release();
    }
  }
}
