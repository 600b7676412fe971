import { existsSync, realpathSync } from 'node:fs';
import { DISK, displayPath, Failure, quoted, type SourceFile } from '../../diagnostics/index.js';
import { LIMITS, type Budget } from '../limits.js';
import type { LanguageOptions } from '../options.js';
import type { Report } from '../report.js';
import { Component } from '../tree/component.js';
import { cycleText } from '../tree/lookup.js';
import { defineData, defineNumberedMembers } from './data.js';
import { explainMissingInclude, findInclude, warnOfHiddenNeighbour } from './find-include.js';
import { AttributeParser } from './parse-attributes.js';
import { Parsing, type IncludeDirective } from './parsing.js';

/** Files that each include the next one twice must run out of budget too, even if they define nothing. */
const includeCost = (file: SourceFile): number => 20 + Math.ceil(file.text.length / 16);

interface Loaded {
  readonly file: SourceFile;
  /** The same under every name that the file has. */
  readonly identity: string;
}

function loaded(file: SourceFile): Loaded {
  // A pipe, or text that is not on disk, has no real path.
  return {
    file,
    identity: existsSync(file.path) && !file.path.startsWith('/dev/') ? realpathSync(file.path) : file.path,
  };
}

/** Parses a file with all that it includes, and gives the root component. */
export function parseDescription(
  main: SourceFile,
  options: LanguageOptions,
  report: Report,
  budget: Budget,
): { root: Component; hasPlacements: boolean } {
  const { files = DISK } = options;
  const open = [loaded(main)];
  const known = new Map<string, Loaded | undefined>();
  budget.allowFor(main);

  function load(directive: IncludeDirective): Loaded | undefined {
    const { path, span, optional } = directive;
    const key = JSON.stringify([span.file.path, path, optional]);
    if (known.has(key)) return known.get(key);
    const found = findInclude(directive, options.includeRoots, files);
    if (found === undefined && !optional) report.add(explainMissingInclude(directive, options.includeRoots));
    const hidden = found === undefined ? undefined : warnOfHiddenNeighbour(directive, found);
    if (hidden) report.problems.push(hidden);
    const result = found === undefined ? undefined : report.attempt(() => loaded(files.read(found, span)));
    known.set(key, result);
    return result;
  }

  const parsing: Parsing = new Parsing(report, budget, (directive) => {
    const { span, into } = directive;
    const included = load(directive);
    if (!included) return;
    const { identity } = included;
    const file = { ...included.file, includedAt: span };
    const again = open.findIndex((each) => each.identity === identity);
    if (again >= 0) {
      const notes = [{ message: cycleText(open.slice(again).map((each) => displayPath(each.file.path))) }];
      const explain = { notes, hint: 'move what the files share into another one' };
      report.add({ message: `${quoted(directive.path)} includes itself`, span, explain: () => explain });
      return;
    }
    if (open.length > LIMITS.includeDepth) {
      const hint = 'include the files side by side';
      throw Failure.of(`includes are nested deeper than the limit of ${LIMITS.includeDepth} files`, { span, hint });
    }
    budget.allowFor(file);
    budget.spend(includeCost(file), span);
    const data = options.includeData?.(file);
    if (data) {
      for (const problem of data.problems) report.problems.push(problem);
      defineData(parsing, data.attributes, into);
      return;
    }
    open.push(included);
    new AttributeParser(file, parsing).file(into);
    open.pop();
  });

  const root = new Component(undefined, 'ROOT', { file: main, start: 0, end: 0 });
  new AttributeParser(main, parsing).file(root);
  for (const name of options.changes?.places.flat() ?? []) parsing.words.of(name).inPath = true;
  defineNumberedMembers(parsing);
  return { root, hasPlacements: parsing.hasPlacements };
}
