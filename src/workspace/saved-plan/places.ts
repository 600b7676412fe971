// Where a saved plan's model folder and state are, once the plan or the checkout may have moved.
import { realpathSync, statSync, type Stats } from 'node:fs';
import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Failure, readSource } from '../../diagnostics/index.js';
import { digestOf, type Folder, type ModelPlace, type StatePlace } from '../../plan/file/format.js';

/** A URL, even a mistyped one, or a connection string. With `--from`, nothing else has looked at it. */
const NAMES_DATABASE = /^\s*postgres(ql)?:|:\/\/|:.*@|\bpassword\s*=/is;

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const realFolder = (path: string): string | undefined =>
  statsOf(path)?.isDirectory() ? realpathSync(path) : undefined;
const digestAt = (path: string): string | undefined =>
  statsOf(path)?.isFile() ? digestOf(readSource(path).text) : undefined;
const wayBetween = (from: string, to: string): string => relative(from, to).replaceAll(sep, '/') || '.';

/** Here and below, `planFolder` has no symbolic link in it. */
export function placeOfModel(model: { path: string; directory: string }, planFolder: string): ModelPlace {
  const folder = { absolute: model.directory, relative: wayBetween(planFolder, realpathSync(model.directory)) };
  return { folder, file: basename(model.path), digest: digestAt(model.path) };
}

/** Commands, plugins and secrets come from this folder, so another project's must not be taken for it. */
export function findModelFolder({ folder, file, digest }: ModelPlace, planFolder: string): string {
  const [original, beside] = [realFolder(folder.absolute), realFolder(resolve(planFolder, folder.relative))];
  if (original !== undefined && original === beside) return folder.absolute;
  const here = process.cwd();
  const modelBeside = beside === undefined ? undefined : digestAt(join(beside, file));
  if (beside !== undefined && modelBeside !== undefined) {
    if (modelBeside === digest || original === undefined || here === beside) return beside;
    if (here !== original)
      throw Failure.of(`the plan was made for ${join(original, file)}, but now lies with ${join(beside, file)}`, {
        hint: 'run `sf apply` in the folder whose commands, secrets and state it should use',
      });
  }
  if (original !== undefined) return folder.absolute;
  if (digest !== undefined && digestAt(join(here, file)) === digest) return here;
  if (beside !== undefined) return beside;
  throw Failure.of(
    `the plan's model folder is neither at ${folder.absolute} nor at ${resolve(planFolder, folder.relative)}`,
    { hint: `run \`sf apply\` in the folder that has the plan's ${file}, or make the plan again` },
  );
}

export function placeOfState(location: string | undefined, modelFolder: string): StatePlace {
  if (location === undefined) return { is: 'default' };
  if (NAMES_DATABASE.test(location)) return { is: 'database' };
  const absolute = resolve(location);
  return { is: 'folder', absolute, relative: wayBetween(modelFolder, absolute) };
}

const isWithin = (folder: Folder): boolean => folder.relative.split('/')[0] !== '..' && !isAbsolute(folder.relative);

/** For an apply that names no state. Undefined is the default, which must not stand in for any other. */
export function findState(state: StatePlace, { folder }: ModelPlace, modelFolder: string): string | undefined {
  if (state.is === 'database')
    throw Failure.of('the plan was made with state in a database, whose address a plan does not keep', {
      hint: 'give it again, with `--state` or `SF_STATE`',
    });
  if (state.is !== 'folder') return undefined;
  if (isWithin(state)) return resolve(modelFolder, state.relative);
  // Planning creates no state, so the folder need not exist yet.
  if (modelFolder === folder.absolute || realFolder(state.absolute) !== undefined) return state.absolute;
  throw Failure.of(`the plan was made with state in ${state.absolute}, and there is no such folder here`, {
    hint: 'say where the state is, with `--state` or `SF_STATE`',
  });
}
