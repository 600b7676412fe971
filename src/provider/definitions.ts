import { Failure, type Problem } from '../diagnostics/index.js';
import type { ProviderUse } from '../fleet/index.js';
import type { ProviderDefinition } from './api.js';

export interface Definitions {
  /** By type: the built-in ones, and the plugins that could be loaded. */
  readonly definitions: ReadonlyMap<string, ProviderDefinition>;
  /** By provider. They have no place in a file yet. */
  readonly problems: ReadonlyMap<string, readonly Problem[]>;
}

/** Loads the plugins that `uses` name, once each. `directory` is the model's folder. */
export async function loadDefinitions(
  uses: Iterable<ProviderUse>,
  directory: string,
  builtIn: ReadonlyMap<string, ProviderDefinition>,
): Promise<Definitions> {
  const definitions = new Map(builtIn);
  const failures = new Map<string, Failure>();
  const problems = new Map<string, readonly Problem[]>();
  for (const { name, type } of uses) {
    if (!definitions.has(type) && !failures.has(type)) {
      const { loadPlugin } = await import('./plugin/load.js');
      try {
        definitions.set(type, await loadPlugin(type, directory, [...builtIn.keys()]));
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown;
        failures.set(type, thrown);
      }
    }
    const failure = failures.get(type);
    if (failure) problems.set(name, failure.problems);
  }
  return { definitions, problems };
}
