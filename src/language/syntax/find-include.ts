import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { namesIn, displayPath, listed, nearest, quoted, warning } from '../../diagnostics/index.js';
import type { Files, Problem } from '../../diagnostics/index.js';
import type { Complaint } from '../report.js';
import type { IncludeDirective } from './parsing.js';

// This file runs from src/ under the tests, and from dist/src/ when built.
const ABOVE_SOURCE = fileURLToPath(new URL('../../..', import.meta.url));
export const LIBRARY = existsSync(join(ABOVE_SOURCE, 'templates', 'lib'))
  ? join(ABOVE_SOURCE, 'templates', 'lib')
  : join(ABOVE_SOURCE, '..', 'templates', 'lib');

/** The original looks only in the include roots, so they come first: what it finds, this finds too. */
function foldersFor({ span }: IncludeDirective, includeRoots: readonly string[]): string[] {
  return [...includeRoots, dirname(span.file.path)].map((each) => resolve(each));
}

function candidatesFor(directive: IncludeDirective, includeRoots: readonly string[]): string[] {
  const builtIn = join(LIBRARY, directive.path);
  const others = foldersFor(directive, includeRoots).map((folder) => join(folder, directive.path));
  return builtIn.startsWith(LIBRARY) ? [builtIn, ...others] : others;
}

export function findInclude(
  directive: IncludeDirective,
  includeRoots: readonly string[],
  files: Files,
): string | undefined {
  return candidatesFor(directive, includeRoots).find((candidate) => files.exists(candidate));
}

/** A path with no leading `/` reads as that of a neighbour, so it is worth a warning if another file is taken. */
export function warnOfHiddenNeighbour({ path, span }: IncludeDirective, found: string): Problem | undefined {
  const neighbour = resolve(dirname(span.file.path), path);
  if (path.startsWith('/') || neighbour === resolve(span.file.path) || !existsSync(neighbour)) return undefined;
  if (!existsSync(found) || realpathSync(neighbour) === realpathSync(found)) return undefined;
  return warning(`this includes ${quoted(displayPath(found))}, not the file beside it`, {
    span,
    hint: 'start the path with `/` if that is meant, or else rename one of the files',
  });
}

export function explainMissingInclude(directive: IncludeDirective, includeRoots: readonly string[]): Complaint {
  const { path, span } = directive;
  return {
    message: `cannot find the included file ${quoted(path)}`,
    span,
    explain: () => {
      const neighbours = candidatesFor(directive, includeRoots).flatMap((candidate) => namesIn(dirname(candidate)));
      const meant = nearest(basename(path), neighbours);
      const folders = [...new Set(foldersFor(directive, includeRoots))].map((folder) =>
        folder === process.cwd() ? 'the current folder' : quoted(displayPath(folder)),
      );
      const otherwise =
        isAbsolute(path) && existsSync(path)
          ? 'a leading `/` does not make a path absolute; name its folder with `-I`'
          : 'correct the path, or name its folder with `-I`';
      return {
        notes: [{ message: `looked in ${listed(['the standard library', ...folders])}` }],
        hint: meant === undefined ? otherwise : `did you mean ${quoted(join(dirname(path), meant))}?`,
      };
    },
  };
}
