import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { namesIn, displayPath, listed, nearest, quoted } from '../../diagnostics/index.js';
import type { Complaint } from '../report.js';
import type { IncludeDirective } from './parsing.js';

// This file runs from src/ under the tests, and from dist/src/ when built.
const ABOVE_SOURCE = fileURLToPath(new URL('../../..', import.meta.url));
export const LIBRARY = existsSync(join(ABOVE_SOURCE, 'templates', 'lib'))
  ? join(ABOVE_SOURCE, 'templates', 'lib')
  : join(ABOVE_SOURCE, '..', 'templates', 'lib');

/** A leading `/` suggests an include root, and its absence a neighbour; either path is looked for in both. */
function foldersFor({ path, span }: IncludeDirective, includeRoots: readonly string[]): string[] {
  const beside = dirname(span.file.path);
  return (path.startsWith('/') ? [...includeRoots, beside] : [beside, ...includeRoots]).map((each) => resolve(each));
}

function candidatesFor(directive: IncludeDirective, includeRoots: readonly string[]): string[] {
  const builtIn = join(LIBRARY, directive.path);
  const others = foldersFor(directive, includeRoots).map((folder) => join(folder, directive.path));
  return builtIn.startsWith(LIBRARY) ? [builtIn, ...others] : others;
}

export function findInclude(directive: IncludeDirective, includeRoots: readonly string[]): string | undefined {
  return candidatesFor(directive, includeRoots).find((candidate) => existsSync(candidate));
}

export function explainMissingInclude(directive: IncludeDirective, includeRoots: readonly string[]): Complaint {
  const { path, span } = directive;
  return {
    message: `cannot find the included file ${quoted(path)}`,
    span,
    explain: () => {
      const neighbours = candidatesFor(directive, includeRoots).flatMap((candidate) => namesIn(dirname(candidate)));
      const meant = nearest(basename(path), neighbours);
      const folders = [...new Set(foldersFor(directive, includeRoots))].map((folder) => quoted(displayPath(folder)));
      return {
        notes: [{ message: `looked in ${listed(['the standard library', ...folders])}` }],
        hint:
          meant === undefined
            ? 'correct the path, or name its folder with `-I`'
            : `did you mean ${quoted(join(dirname(path), meant))}?`,
      };
    },
  };
}
