import { exec } from '../../providers/exec/index.js';
import { local } from '../../providers/local/index.js';
import type { Fleet } from '../fleet/index.js';
import type { ProviderDefinition } from '../provider/index.js';

/** By the `type` that a model gives. */
export const BUILT_IN_PROVIDERS: ReadonlyMap<string, ProviderDefinition> = new Map(Object.entries({ local, exec }));

/** For a fleet that does not come from a model file. `directory` is the model's folder. */
export function definitionsFor(fleet: Fleet, directory: string): Promise<ReadonlyMap<string, ProviderDefinition>> {
  return Promise.resolve(fleet.name + directory ? BUILT_IN_PROVIDERS : BUILT_IN_PROVIDERS);
}
