import type { Slots } from '../apply/schedule.js';
import type { Model } from '../model/index.js';
import type { Limits } from '../policy/restraint.js';
import type { StateStore } from '../state/index.js';
import type { LiveOptions } from '../workspace/live-fleet.js';
import type { Board } from './board.js';
import type { Chronicle } from './chronicle.js';
import type { Deployment } from './deployment.js';
import type { Office } from './office.js';

export interface DaemonOptions extends LiveOptions, Slots {
  readonly intervalMs: number;
  readonly dryRun: boolean;
  readonly prune: boolean;
  readonly timeLimitSeconds: number;
  readonly lockTimeoutMs: number;
  /** Lets the running steps finish, and ends all else. */
  readonly stop: AbortSignal;
  /** The process is about to end. */
  readonly abandon: AbortSignal;
}

/** What every part of a round works with. */
export interface Context {
  readonly options: DaemonOptions;
  readonly store: StateStore;
  readonly deployment: Deployment;
  readonly office: Office;
  readonly chronicle: Chronicle;
  readonly board: Board;
}

/** How one round has gone so far. */
export interface Tally {
  hasActed: boolean;
  /** Each fails the round, but lets the rest of its work go on. */
  readonly failures: string[];
}

/** Undefined if VMs may be deleted. A person may have applied an edit that the daemon has refused, and added VMs by it. */
export function whyKeep({ options, deployment }: Context): string | undefined {
  if (!options.prune) return 'it needs `--prune`';
  if (deployment.error !== undefined) return 'the edited model is not in force';
  return deployment.isFresh ? 'the model has just been edited, so it waits for a later round' : undefined;
}

export function limitsOn({ automation: { movesPerHour } }: Model, context: Context): Limits {
  return { whyKeep: whyKeep(context), movesPerHour, movesLeft: movesPerHour - context.office.memory.moves.length };
}
