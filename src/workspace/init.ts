import { constants, copyFileSync, lstatSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { causeOf, didYouMean, displayPath, Failure, listed, quoted } from '../diagnostics/index.js';
import { DEFAULT_MODEL_FILES } from '../model/index.js';

// From dist/src/workspace.
const STARTERS = fileURLToPath(new URL('../../../templates/init', import.meta.url));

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
  } catch (thrown) {
    throw thrown instanceof Failure
      ? thrown
      : Failure.of(`cannot write to ${displayPath(directory)}: ${causeOf(thrown)}`);
  }
  return files.map((file) => join(directory, file));
}
