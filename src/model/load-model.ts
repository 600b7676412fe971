import { dirname } from 'node:path';
import { Failure, hasErrors, readSource, warning, type Problem, type SourceFile } from '../diagnostics/index.js';
import type { Automation, Fleet, Locate } from '../fleet/index.js';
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
  readonly automation: Automation;
  /** Of the provider types that the fleet uses, at least. */
  readonly definitions: ReadonlyMap<string, ProviderDefinition>;
  readonly locate: Locate;
  readonly warnings: readonly Problem[];
}

/** A wrong guess changes names, and a VM whose name changes is deleted and made anew. */
function encodingWarnings(file: SourceFile): Problem[] {
  if (!file.guessedEncoding) return [];
  const start = Math.max(0, file.text.search(/\P{ASCII}/u));
  const span = { file, start, end: start + 1 };
  return [warning('this file is not UTF-8, so it was read as Windows-1252', { span, hint: 'save it as UTF-8' })];
}

/** `builtIn` is by type name. Throws a Failure with all problems, warnings included, if one is an error. */
export async function loadModel(
  path: string,
  options: LanguageOptions,
  builtIn: ReadonlyMap<string, ProviderDefinition>,
): Promise<Model> {
  const file = readSource(path);
  const reading = /\.sf$/i.test(file.path)
    ? (await import('./smartfrog/index.js')).readSmartFrogDocument(file, options)
    : readDataDocument(file);
  const { document, included = [] } = reading;
  const readingProblems = [...[file, ...included].flatMap(encodingWarnings), ...reading.problems];
  if (!document) throw new Failure(readingProblems);
  const directory = dirname(file.path);
  const built = await buildFleetForProviders(document, directory, builtIn, options.maxSteps);
  const { fleet, definitions } = built;
  const problems = inSourceOrder([...readingProblems, ...built.problems]);
  if (!fleet || hasErrors(problems)) throw new Failure(problems);
  return {
    path: file.path,
    directory,
    fleet,
    automation: built.automation,
    definitions,
    locate: document.locate,
    warnings: problems,
  };
}
