import { isMapping } from '../../collections/index.js';
import { didYouMean, error, quoted, type Problem, type SourceFile, type Span } from '../../diagnostics/index.js';
import type { DocumentPath } from '../../fleet/index.js';
import type { DataAttribute, DataItem, IncludedData } from '../../language/index.js';
import { readDataDocument } from '../data/index.js';
import { isAside, type FleetDocument } from '../document.js';
import { FLEET_KEYS, KIND_MARK, SECTIONS } from './kinds.js';
import { countOf } from './numbered.js';

const KINDS = new Map(
  Object.entries({ providers: 'Provider', hosts: 'Host', vms: 'VM', rules: 'Rule', policies: 'Policy' }),
);

/** Reads the entries of a fleet document as attributes, each named by its key. */
class DocumentImport implements IncludedData {
  readonly attributes: DataAttribute[] = [];
  readonly problems: Problem[] = [];

  constructor(
    private readonly file: SourceFile,
    private readonly document: FleetDocument,
  ) {
    for (const [key, data] of this.membersAt([], document.data)) {
      const kind = KINDS.get(key);
      if (kind !== undefined) {
        for (const [name, entry] of this.membersAt([key], data)) this.addEntry(kind, [key, name], entry);
      } else if (FLEET_KEYS.includes(key)) {
        this.attributes.push(this.attribute([key], data));
      } else if (!isAside(key)) {
        const hint =
          didYouMean(key, [...FLEET_KEYS, ...SECTIONS]) ??
          'put entries under `hosts`, `vms`, `rules`, `policies` or `providers`';
        this.problems.push(error(`unknown key ${quoted(key)}`, { span: this.spanAt([key], 'key'), hint }));
      }
    }
  }

  private addEntry(kind: string, path: DocumentPath, data: unknown): void {
    const span = this.spanAt(path, 'key');
    const attributes = this.membersAt(path, data).map(([key, inner]) => this.attribute([...path, key], inner));
    attributes.push({ name: KIND_MARK, nameSpan: span, span, tags: ['sfTemp'], value: kind });
    const count = kind === 'Host' || kind === 'VM' ? countOf(isMapping(data) && data.count) : undefined;
    const each = { span, value: { attributes: attributes.filter(({ name }) => name !== 'count') } };
    const members = count === undefined ? undefined : { count, each };
    this.attributes.push({ name: String(path.at(-1)), nameSpan: span, span, value: { attributes }, members });
  }

  private membersAt(path: DocumentPath, data: unknown): [string, unknown][] {
    if (isMapping(data)) return Object.entries(data);
    if (data !== null && data !== undefined) {
      const what = path.length > 0 ? quoted(path.join('.')) : 'an included document';
      const hint = 'write it as `key: value` pairs';
      this.problems.push(error(`${what} must be a mapping`, { span: this.spanAt(path, 'value'), hint }));
    }
    return [];
  }

  private attribute(path: DocumentPath, data: unknown): DataAttribute {
    return { name: String(path.at(-1)), nameSpan: this.spanAt(path, 'key'), ...this.item(path, data) };
  }

  private item(path: DocumentPath, data: unknown): DataItem {
    const span = this.spanAt(path, 'value');
    if (Array.isArray(data))
      return { span, value: { items: data.map((item, index) => this.item([...path, index], item)) } };
    if (!isMapping(data)) return { span, value: data as DataItem['value'] };
    const attributes = Object.entries(data).map(([key, inner]) => this.attribute([...path, key], inner));
    return { span, value: { attributes } };
  }

  private spanAt(path: DocumentPath, part: 'key' | 'value'): Span {
    return this.document.locate(path, part) ?? { file: this.file, start: 0, end: 0 };
  }
}

/** For `#include "hosts.yaml"`. */
export function includeDocument(file: SourceFile): IncludedData | undefined {
  if (!/\.(ya?ml|json)$/i.test(file.path)) return undefined;
  const { document, problems } = readDataDocument(file);
  if (!document) return { attributes: [], problems };
  const imported = new DocumentImport(file, document);
  return { attributes: imported.attributes, problems: [...problems, ...imported.problems] };
}
