// What is left to the `yaml` package.
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { YamlNode } from './yaml-node.js';

let loaded: typeof Yaml | undefined;

/** Loaded on first use, so that other formats and everyday YAML do not pay for it at start-up. */
function library(): typeof Yaml {
  return (loaded ??= createRequire(import.meta.url)('yaml') as typeof Yaml);
}

export interface Parsed {
  readonly faults: Yaml.YAMLError[];
  /** Those that are not empty. */
  readonly documents: readonly { readonly start: number; readonly contents: Yaml.ParsedNode }[];
}

export function parseWithLibrary(text: string): Parsed {
  const { parseAllDocuments, isScalar } = library();
  // The library's own check for duplicate keys takes quadratic time.
  const options = { uniqueKeys: false, prettyErrors: false, schema: 'core', resolveKnownTags: false };
  const documents = parseAllDocuments(text, options);
  return {
    faults: documents.flatMap(({ errors, warnings }) => [
      ...errors,
      ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED'),
    ]),
    documents: documents.flatMap(({ contents, range: [start] }) =>
      contents && !(isScalar(contents) && !contents.source) ? { start, contents } : [],
    ),
  };
}

/** `offset` is where the parsed text starts in its file. */
export function nodeOf(parsed: Yaml.ParsedNode, offset = 0): YamlNode {
  const { isAlias, isScalar, isMap } = library();
  const [start, end] = [parsed.range[0] + offset, parsed.range[1] + offset];
  if (isAlias(parsed)) return new YamlNode('alias', start, end, parsed.source);
  const child = (inner: Yaml.ParsedNode | null): YamlNode =>
    inner ? nodeOf(inner, offset) : new YamlNode('plain', end, end);
  let node: YamlNode;
  if (isScalar(parsed)) {
    node = new YamlNode(parsed.type === 'PLAIN' ? 'plain' : 'quoted', start, end, parsed.source);
    node.meaning = parsed.value;
  } else if (isMap(parsed)) {
    const children = parsed.items.flatMap(({ key, value }) => [child(key), child(value)]);
    node = new YamlNode('mapping', start, end, '', children);
  } else node = new YamlNode('list', start, end, '', parsed.items.map(child));
  node.anchor = parsed.anchor;
  return node;
}

/** The text that a scalar with escapes or line breaks stands for. Undefined if it has a fault. */
export function scalarText(token: Yaml.CST.FlowScalar | Yaml.CST.BlockScalar): string | undefined {
  const faults: unknown[] = [];
  const { value } = library().CST.resolveAsScalar(token, true, (fault) => faults.push(fault));
  return faults.length > 0 ? undefined : value;
}
