import { dirname } from 'node:path';
import { Failure, hasErrors, KeptFiles, warning, type Problem, type SourceFile } from '../diagnostics/index.js';
import type { Automation, Fleet, Locate, Override } from '../fleet/index.js';
import type { LanguageOptions } from '../language/index.js';
import type { ProviderDefinition } from '../provider/api.js';
import { buildFleetForProviders } from './build-fleet.js';
import { readDataDocument } from './data/index.js';
import type { Dynamics, Edit } from './live/dynamics.js';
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
  readonly dynamics?: Dynamics | undefined;
  /** Those that the state had, and those that `fleet` has. Undefined if the state was not asked. */
  readonly overrides?: { readonly stored: readonly Override[]; readonly inForce: readonly Override[] } | undefined;
}

export interface LoadedModel extends Model {
  readonly files: KeptFiles;
  /** The same text, resolved again with these values in place of what is written. */
  changed(edit: Edit): Promise<Model>;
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
  files = new KeptFiles(),
): Promise<LoadedModel> {
  const model = await read(path, { ...options, files }, builtIn, undefined);
  // What goals write has been seen once.
  return {
    ...model,
    files,
    changed: (edit) => read(path, { ...options, files, output: undefined }, builtIn, edit),
  };
}

export const isSmartFrog = (path: string): boolean => /\.sf$/i.test(path);

async function read(
  path: string,
  options: LanguageOptions & { readonly files: KeptFiles },
  builtIn: ReadonlyMap<string, ProviderDefinition>,
  edit: Edit | undefined,
): Promise<Model> {
  const file = options.files.read(path);
  const reading = isSmartFrog(file.path)
    ? (await import('./smartfrog/index.js')).readSmartFrogDocument(file, options, edit)
    : readDataDocument(file);
  const { document, included = [] } = reading;
  const readingProblems = [...[file, ...included].flatMap(encodingWarnings), ...reading.problems];
  if (!document) throw new Failure(readingProblems);
  const directory = dirname(file.path);
  const built = await buildFleetForProviders(document, directory, builtIn, options);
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
    dynamics: reading.dynamics,
  };
}
