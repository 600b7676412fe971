import type { Model } from '../../model/index.js';
import { LiveFleet } from '../../workspace/live-fleet.js';
import { DEFAULT_PATIENCE } from './flags.js';

export interface LiveFlags {
  readonly state: string | undefined;
  readonly 'assume-empty': string[] | undefined;
  readonly 'observe-timeout': number | undefined;
  readonly 'step-timeout'?: number | undefined;
  readonly 'effect-timeout'?: number | undefined;
  readonly retries?: number | undefined;
}

export function liveFleetFor(model: Model, flags: LiveFlags): LiveFleet {
  const {
    'observe-timeout': observeMs = DEFAULT_PATIENCE.observeMs,
    'step-timeout': stepMs = DEFAULT_PATIENCE.stepMs,
    'effect-timeout': effectMs = DEFAULT_PATIENCE.effectMs,
    retries = DEFAULT_PATIENCE.retries,
  } = flags;
  const assumeEmpty = flags['assume-empty']?.map((host) => host.normalize()) ?? [];
  return new LiveFleet(model, { state: flags.state, assumeEmpty, patience: { observeMs, stepMs, effectMs, retries } });
}
