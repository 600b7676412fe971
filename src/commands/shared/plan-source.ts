import type { Snapshot } from '../../fleet/index.js';
import { loadSnapshot, type LoadedModel, type Model } from '../../model/index.js';
import { drained } from '../../workspace/open.js';
import type { LiveFlags } from './live.js';

type SourceFlags = LiveFlags & { readonly from: string | undefined; readonly drain: string[] | undefined };

/** What a plan is made from. With `--from`, that is the model as it is written, and no state, host or metric. */
export async function sourceOfPlan(
  written: LoadedModel,
  flags: SourceFlags,
): Promise<{ model: Model; observe: () => Promise<Snapshot> }> {
  if (flags.from === undefined) {
    const { currentModel, liveFleetFor } = await import('./live.js');
    const model = await currentModel(written, flags);
    return { model, observe: () => liveFleetFor(model, flags).observe() };
  }
  const model = drained(written, flags.drain);
  const { snapshot } = loadSnapshot(flags.from, model.fleet);
  const observe = (): Promise<Snapshot> => Promise.resolve(snapshot);
  if (!model.dynamics) return { model, observe };
  return { model: (await import('../../workspace/current-model.js')).asOfSnapshot(model, snapshot), observe };
}
