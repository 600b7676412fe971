import { isSmartFrog, type LoadedModel, type Model } from '../../model/index.js';
import { LiveFleet, OverridesChanged, type LiveOptions } from '../../workspace/live-fleet.js';
import { drained } from '../../workspace/open.js';
import { DEFAULT_PATIENCE } from './flags.js';

export interface LiveFlags {
  readonly state: string | undefined;
  readonly 'assume-empty'?: string[] | undefined;
  readonly 'observe-timeout': number | undefined;
  readonly 'step-timeout'?: number | undefined;
  readonly 'effect-timeout'?: number | undefined;
  readonly retries?: number | undefined;
}

export function liveOptionsOf(flags: LiveFlags): LiveOptions {
  const {
    'observe-timeout': observeMs = DEFAULT_PATIENCE.observeMs,
    'step-timeout': stepMs = DEFAULT_PATIENCE.stepMs,
    'effect-timeout': effectMs = DEFAULT_PATIENCE.effectMs,
    retries = DEFAULT_PATIENCE.retries,
  } = flags;
  const assumeEmpty = flags['assume-empty']?.map((host) => host.normalize()) ?? [];
  return { state: flags.state, assumeEmpty, patience: { observeMs, stepMs, effectMs, retries } };
}

export function liveFleetFor(model: Model, flags: LiveFlags): LiveFleet {
  return new LiveFleet(model, liveOptionsOf(flags));
}

type CurrentFlags = LiveFlags & { readonly drain?: string[] | undefined };

/** The model as the daemon has it now: with what policies have changed, and the rules whose `when` holds. */
export async function currentModel(base: LoadedModel, flags: CurrentFlags): Promise<Model> {
  if (!isSmartFrog(base.path)) return drained(base, flags.drain);
  const { asItStands } = await import('../../workspace/current-model.js');
  return drained(await asItStands(base, liveOptionsOf(flags)), flags.drain);
}

const MOST_TRIES = 3;

/** `work` takes the lock. If a policy has changed the model by then, it starts again, or it would undo that. */
export async function onCurrentModel<Result>(
  base: LoadedModel,
  flags: CurrentFlags,
  work: (model: Model) => Promise<Result>,
): Promise<Result> {
  for (let tries = 1; ; tries++)
    try {
      return await work(await currentModel(base, flags));
    } catch (thrown) {
      if (!(thrown instanceof OverridesChanged) || tries === MOST_TRIES) throw thrown;
    }
}
