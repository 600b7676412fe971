import { exec } from '../../providers/exec/index.js';
import { libvirt } from '../../providers/libvirt/index.js';
import { local } from '../../providers/local/index.js';
import { Failure, quoted } from '../diagnostics/index.js';
import type { Fleet } from '../fleet/index.js';
import type { ProviderDefinition } from '../provider/api.js';
import { loadDefinitions } from '../provider/definitions.js';

/** By the `type` that a model gives. */
export const BUILT_IN_PROVIDERS: ReadonlyMap<string, ProviderDefinition> = new Map(
  Object.entries({ local, exec, libvirt }),
);

/** For a fleet that does not come from a model file. `directory` is the model's folder. */
export async function definitionsFor(
  fleet: Fleet,
  directory: string,
): Promise<ReadonlyMap<string, ProviderDefinition>> {
  const { definitions, problems } = await loadDefinitions(fleet.providers.values(), directory, BUILT_IN_PROVIDERS);
  if (problems.size === 0) return definitions;
  throw new Failure(
    [...problems].flatMap(([name, some]) =>
      some.map((problem) => ({ ...problem, message: `provider ${quoted(name)}: ${problem.message}` })),
    ),
  );
}
