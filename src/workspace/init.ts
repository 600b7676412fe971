import {
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { causeOf, didYouMean, displayPath, Failure, listed, quoted } from '../diagnostics/index.js';
import { DEFAULT_MODEL_FILES } from '../model/index.js';

// From dist/src/workspace.
const SF_FOLDER = resolve(fileURLToPath(new URL('../../..', import.meta.url)));
const STARTERS = join(SF_FOLDER, 'templates/init');
const MANIFEST = 'package.json';

/** Does what `npm install --save-dev SF_FOLDER` would, so that a starter's test and types work with no download. */
function linkToThisSf(directory: string): void {
  const path = join(directory, MANIFEST);
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as object;
  const devDependencies = { smartfrog: `file:${SF_FOLDER}` };
  writeFileSync(path, `${JSON.stringify({ ...manifest, devDependencies }, null, 2)}\n`);
  const link = join(directory, 'node_modules/smartfrog');
  mkdirSync(dirname(link), { recursive: true });
  if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(SF_FOLDER, link, 'junction');
}

/** Writes a starter project, or nothing at all if that would overwrite or hide a file. Returns the files written. */
export function writeStarter(directory: string, template: string): string[] {
  const templates = readdirSync(STARTERS).sort();
  if (!templates.includes(template))
    throw Failure.of(`there is no template called ${quoted(template)}`, {
      hint: didYouMean(template, templates) ?? `use ${listed(templates.map(quoted), { joiner: 'or' })}`,
    });
  const files = readdirSync(join(STARTERS, template));
  try {
    mkdirSync(directory, { recursive: true });
    const taken = [...files, ...DEFAULT_MODEL_FILES].find((file) =>
      lstatSync(join(directory, file), { throwIfNoEntry: false }),
    );
    if (taken !== undefined)
      throw Failure.of(`${displayPath(join(directory, taken))} exists already, so nothing was written`, {
        hint: 'name a new folder, as in `sf init my-fleet`',
      });
    for (const file of files)
      copyFileSync(join(STARTERS, template, file), join(directory, file), constants.COPYFILE_EXCL);
    if (files.includes(MANIFEST)) linkToThisSf(directory);
  } catch (thrown) {
    throw thrown instanceof Failure
      ? thrown
      : Failure.of(`cannot write to ${displayPath(directory)}: ${causeOf(thrown)}`);
  }
  return files.map((file) => join(directory, file));
}
