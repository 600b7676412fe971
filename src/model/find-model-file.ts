import { statSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { namesIn, causeOf, displayPath, errorCode, Failure, listed, nearest, quoted } from '../diagnostics/index.js';

const EXTENSIONS = ['.sf', '.yaml', '.yml', '.json'];
export const DEFAULT_MODEL_FILES = EXTENSIONS.map((extension) => `fleet${extension}`);

export const isModelName = (name: string): boolean =>
  EXTENSIONS.some((extension) => name.toLowerCase().endsWith(extension));

/** The absolute path of the model that a file or folder argument means. Throws a Failure if there is none. */
export function findModelFile(argument: string | undefined): string {
  const path = resolve(argument ?? '.');
  const stats = statsOf(path);
  if (!stats) {
    const siblings = namesIn(dirname(path));
    const name = basename(path);
    const stem = (file: string): string => file.replace(/\.[^.]*$/, '');
    const meant = siblings.find((other) => isModelName(other) && stem(other) === stem(name)) ?? nearest(name, siblings);
    throw Failure.of(`there is no file or folder ${displayPath(path)}`, { hint: advice(dirname(path), meant) });
  }
  if (stats.isDirectory()) return defaultModelIn(path);
  if (isModelName(path)) return path;
  throw Failure.of(`cannot tell the format of ${displayPath(path)}`, {
    hint: `the name of a model ends in ${listed(EXTENSIONS.map(quoted), { joiner: 'or' })}`,
  });
}

function defaultModelIn(folder: string): string {
  const found = DEFAULT_MODEL_FILES.map((name) => join(folder, name)).find(
    (path) => statsOf(path)?.isDirectory() === false,
  );
  if (found !== undefined) return found;
  const names = namesIn(folder).filter((name) => !name.startsWith('.'));
  const meant =
    names.find((name) => isModelName(name) && /^fleet/i.test(name)) ??
    names.find((name) => isModelName(name) && nearest(name, DEFAULT_MODEL_FILES) !== undefined) ??
    names.find((name) => name.endsWith('.sf'));
  const where = folder === process.cwd() ? 'the current folder' : displayPath(folder);
  throw Failure.of(`there is no ${listed(DEFAULT_MODEL_FILES, { joiner: 'or' })} in ${where}`, {
    hint: advice(folder, meant),
  });
}

function advice(folder: string, meant: string | undefined): string {
  if (meant === undefined) return 'name a model file, or start one with `sf init`';
  return `did you mean ${quoted(displayPath(join(folder, meant)))}?`;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT' || errorCode(thrown) === 'ENOTDIR') return undefined;
    throw Failure.of(`cannot read ${displayPath(path)}: ${causeOf(thrown)}`);
  }
}
