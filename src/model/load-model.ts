import { dirname } from 'node:path';
import { Failure, hasErrors, readSource, type Problem } from '../diagnostics/index.js';
import type { Fleet, Locate } from '../fleet/index.js';
import type { LanguageOptions } from '../language/index.js';
import type { ProviderDefinition } from '../provider/api.js';
import { buildFleetForProviders } from './build-fleet.js';
import { readDataDocument } from './data/index.js';
import { inSourceOrder } from './shape/report.js';

export interface Model {
  /** Absolute. */
  readonly path: string;
  readonly directory: string;
  readonly fleet: Fleet;
  readonly locate: Locate;
  readonly warnings: readonly Problem[];
}

/** `providers` are by type name. Throws a Failure with all problems, warnings included, if one is an error. */
export async function loadModel(
  path: string,
  options: LanguageOptions,
  providers: ReadonlyMap<string, ProviderDefinition>,
): Promise<Model> {
  const file = readSource(path);
  const { document, problems: readingProblems } = /\.sf$/i.test(file.path)
    ? (await import('./smartfrog/index.js')).readSmartFrogDocument(file, options)
    : readDataDocument(file);
  if (!document) throw new Failure(readingProblems);
  const { fleet, problems: fleetProblems } = await buildFleetForProviders(document, providers);
  const problems = inSourceOrder([...readingProblems, ...fleetProblems]);
  if (!fleet || hasErrors(problems)) throw new Failure(problems);
  return { path: file.path, directory: dirname(file.path), fleet, locate: document.locate, warnings: problems };
}
