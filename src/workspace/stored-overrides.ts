import { didYouMean, Failure, quoted } from '../diagnostics/index.js';
import { attributeName, type Override } from '../fleet/index.js';
import type { LoadedModel } from '../model/index.js';
import { keyOf, overridden, overriddenWherePossible, renewed, type Overridden } from '../policy/overrides.js';
import { stateStoreOf } from './state-store.js';

export async function listOverrides(model: LoadedModel, location: string | undefined): Promise<Overridden> {
  const { overrides = [] } = await stateStoreOf(model, location).read();
  return overriddenWherePossible(model, overrides);
}

function chosen(overrides: readonly Override[], only: readonly string[] | undefined): Override[] {
  const namesOf = ({ path, policy }: Override): string[] => [attributeName(path), policy];
  const known = new Set(overrides.flatMap(namesOf));
  for (const name of only ?? [])
    if (!known.has(name))
      throw Failure.of(`no override is of ${quoted(name)}, or by it`, {
        hint: didYouMean(name, known) ?? '`sf overrides` lists them',
      });
  return overrides.filter((override) => !only || namesOf(override).some((name) => only.includes(name)));
}

/** Gives those that it has removed. `only` has names of attributes or policies. */
export async function clearOverrides(
  model: LoadedModel,
  location: string | undefined,
  only: readonly string[] | undefined,
  timeoutMs: number,
): Promise<Override[]> {
  const store = stateStoreOf(model, location);
  if (chosen((await store.read()).overrides ?? [], only).length === 0) return [];
  const locked = await store.lock({ command: 'sf overrides', timeoutMs });
  try {
    const state = await locked.read();
    const { overrides = [] } = state;
    const cleared = chosen(overrides, only);
    const gone = new Set(cleared.map(keyOf));
    const rest = cleared.length === overrides.length ? [] : (await overriddenWherePossible(model, overrides)).inForce;
    const { inForce } = await overridden(model, rest.filter((each) => !gone.has(keyOf(each))).map(renewed));
    await locked.save({ ...state, overrides: inForce });
    return cleared;
  } finally {
    await locked.release();
  }
}
