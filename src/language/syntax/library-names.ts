import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { quoted, readSource } from '../../diagnostics/index.js';
import { Budget } from '../limits.js';
import { Report, type Miss } from '../report.js';
import { LIBRARY } from './find-include.js';
import { parseDescription } from './parse.js';

const NO_OPTIONS = { includeRoots: [], properties: new Map<string, string>(), environment: {} };

let includesByName: Map<string, string> | undefined;

/** The top-level names of the standard library, each with the path of the file that it is written in. */
function indexLibrary(): Map<string, string> {
  const index = new Map<string, string>();
  for (const path of readdirSync(LIBRARY, { recursive: true, encoding: 'utf8' }).sort()) {
    if (!path.endsWith('.sf')) continue;
    const file = readSource(join(LIBRARY, path));
    for (const { key: name, declared } of parseDescription(file, NO_OPTIONS, new Report(), new Budget()).root
      .attributes)
      if (declared.nameSpan.file === file) index.set(name, `/${path.replaceAll(sep, '/')}`);
  }
  return index;
}

/** Names the include that would bring a missing name. */
export function adviseInclude({ name, searched }: Miss): string | undefined {
  // An include at the top helps only a search that got there.
  if (searched.at(-1)?.parent) return undefined;
  const path = (includesByName ??= indexLibrary()).get(name);
  return path === undefined ? undefined : `add ${quoted(`#include "${path}"`)} at the top of the file`;
}
