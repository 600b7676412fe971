import { Failure, messageOf, type Problem, type SourceFile, type Span } from '../../diagnostics/index.js';
import type { Locate } from '../../fleet/index.js';
import type { DocumentReading } from '../document.js';
import { membersOfMapping } from '../members.js';
import { duplicateKey, emptyFile, MAX_DEPTH, refuseMergeConflict } from './faults.js';
import { JsonScanner } from './json-scanner.js';
import { lazyLocate, type Members } from './locate.js';

/** As in `vms`, where the large mappings are. */
const SECTION_DEPTH = 1;

export function readJson(file: SourceFile): DocumentReading {
  const data = parse(file);
  // Every key has a colon. So if there are no more colons than keys that were kept, none was a duplicate.
  const problems = countKeys(data, 0) === countColons(file.text) ? [] : scanForDuplicates(file);
  return { document: { data, locate: locateIn(file) }, problems };
}

function parse(file: SourceFile): unknown {
  try {
    return JSON.parse(file.text);
  } catch (thrown) {
    if (file.text.trim() === '') throw emptyFile(file);
    refuseMergeConflict(file);
    scanForDuplicates(file);
    throw Failure.of(`the file is not JSON: ${messageOf(thrown)}`, { span: { file, start: 0, end: 0 } });
  }
}

/** NaN when the nesting is too deep, which leaves it to the scanner to say where. */
function countKeys(value: unknown, depth: number): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth >= MAX_DEPTH) return NaN;
  if (Array.isArray(value)) return countKeysOfAll(value, depth + 1);
  const mapping = value as Record<string, unknown>;
  if (depth === SECTION_DEPTH) {
    const { values } = membersOfMapping(mapping);
    return values.length + countKeysOfAll(values, depth + 1);
  }
  let count = 0;
  for (const key in mapping) count += 1 + countKeys(mapping[key], depth + 1);
  return count;
}

function countKeysOfAll(values: readonly unknown[], depth: number): number {
  return values.reduce((count: number, value) => count + countKeys(value, depth), 0);
}

function countColons(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) count++;
  return count;
}

/** Throws a Failure at a syntax error, and for a repeated section, since the one that is lost would be missed. */
function scanForDuplicates(file: SourceFile): Problem[] {
  const scanner = new JsonScanner(file);
  const problems: Problem[] = [];
  const repeatedSections: string[] = [];
  const scan = (start: number, depth: number): number => {
    let seen: Map<string, Span> | undefined;
    return scanner.scanValue(start, depth, (span, valueStart) => {
      if (span) {
        const key = scanner.keyText(span);
        const first = (seen ??= new Map<string, Span>()).get(key);
        if (first) problems.push(duplicateKey(key, span, first));
        else seen.set(key, span);
        if (first && depth === 0) repeatedSections.push(key);
      }
      return scan(valueStart, depth + 1);
    });
  };
  scanner.expectEnd(scan(scanner.skipSpace(0), 0));
  if (repeatedSections.length > 0) throw new Failure(problems);
  return problems;
}

/** A node is the offset at which a value starts. */
function locateIn(file: SourceFile): Locate {
  const scanner = new JsonScanner(file);
  const root = scanner.skipSpace(0);
  return lazyLocate({ node: root, key: undefined, value: { file, start: root, end: root + 1 } }, (node) => {
    const members: Members<number> = new Map();
    scanner.scanValue(node, 0, (key, start) => {
      const end = scanner.skipValue(start);
      members.set(key ? scanner.keyText(key) : String(members.size), { node: start, key, value: { file, start, end } });
      return end;
    });
    return members;
  });
}
