import type { ParsedNode, Scalar } from 'yaml';
import { didYouMean, error, Failure, quoted } from '../../diagnostics/index.js';
import type { Problem, SourceFile, Span } from '../../diagnostics/index.js';
import { CURLY_QUOTE, curlyQuotes, duplicateKey, MAX_DEPTH, noBreakSpace, tooDeep } from './faults.js';
import type { Members, Written } from './locate.js';
import { yamlLibrary } from './yaml-library.js';

/** A YAML value whose aliases and merge keys are followed. An anchored value is shared, not copied. */
export type YamlValue = {
  /** How many values it stands for, once every alias in it is copied out. */
  readonly weight: number;
  readonly height: number;
} & (
  | { readonly is: 'scalar'; readonly typed: string; readonly meaning: unknown }
  | { readonly is: 'list' | 'mapping'; readonly members: Members<YamlValue> }
);

const MAX_ALIASED_VALUES = 3_000_000;
const CHARACTERS_PER_VALUE = 64;
const NOTHING: YamlValue = { is: 'scalar', typed: '', meaning: null, weight: 1, height: 0 };

/** One pass over the parser's nodes, where the library would search the whole document for each alias. */
export class YamlTreeBuilder {
  readonly problems: Problem[] = [];
  private readonly yaml = yamlLibrary();
  /** Undefined while the anchored value is still being read. */
  private readonly anchors = new Map<string, Written<YamlValue> | undefined>();
  private aliasedValues = 0;

  constructor(private readonly file: SourceFile) {}

  /** Throws a Failure where going on would only lead to misleading problems. */
  build(node: ParsedNode | null, depth: number, key?: Span): Written<YamlValue> {
    if (!node) return { node: NOTHING, key, value: undefined };
    const span = this.spanOf(node);
    if (depth > MAX_DEPTH) throw tooDeep(span);
    if (this.yaml.isAlias(node)) return { ...this.follow(node.source, span, depth), key };
    if (node.anchor) this.anchors.set(node.anchor, undefined);
    const value = this.yaml.isScalar(node)
      ? this.scalar(node)
      : this.yaml.isMap(node)
        ? collection('mapping', this.pairs(node.items, depth))
        : collection('list', new Map(node.items.map((item, index) => [String(index), this.build(item, depth + 1)])));
    const written = { node: value, key, value: span.end > span.start ? span : undefined };
    if (node.anchor) this.anchors.set(node.anchor, written);
    return written;
  }

  private follow(name: string, span: Span, depth: number): Written<YamlValue> {
    const target = this.anchors.get(name);
    if (!target && this.anchors.has(name))
      throw this.stop(`the alias ${quoted(`*${name}`)} is within its own anchor`, span, 'a value cannot hold itself');
    if (!target) {
      const hint = didYouMean(name, this.anchors.keys()) ?? 'define it first, or quote text that starts with `*`';
      throw this.stop(`there is no anchor ${quoted(`&${name}`)} above this alias`, span, hint);
    }
    if (depth + target.node.height > MAX_DEPTH) throw tooDeep(span);
    this.aliasedValues += target.node.weight;
    if (this.aliasedValues > MAX_ALIASED_VALUES)
      throw this.stop('aliases expand past the limit of 3,000,000 values', span, 'use `count` for VMs that are alike');
    return target;
  }

  private scalar(node: Scalar.Parsed): YamlValue {
    let typed = node.source;
    if (node.type === 'PLAIN' && typed.startsWith('\u00A0'))
      throw new Failure([...this.problems, noBreakSpace(this.spanOf(node))]);
    if (node.type === 'PLAIN' && CURLY_QUOTE.test(typed)) {
      this.problems.push(curlyQuotes(this.spanOf(node)));
      typed = typed.replace(/^.|[“”‘’]$/g, '');
    }
    const meaning = typeof node.value === 'string' ? typed : node.value;
    return { is: 'scalar', typed, meaning, weight: 1 + Math.floor(typed.length / CHARACTERS_PER_VALUE), height: 0 };
  }

  private pairs(items: readonly { key: ParsedNode; value: ParsedNode | null }[], depth: number): Members<YamlValue> {
    const members: Members<YamlValue> = new Map();
    const merged: Members<YamlValue>[] = [];
    for (const pair of items) {
      const span = this.spanOf(pair.key);
      const key = this.build(pair.key, depth + 1).node;
      if (key.is !== 'scalar')
        throw this.stop('a key must be text', span, 'quote it, or fill in the template if `{{ }}` was left over');
      const member = this.build(pair.value, depth + 1, span);
      if (key.typed === '<<' && this.file.text[span.start] === '<') {
        for (const source of this.mergeSources(member.node, span)) merged.push(source);
        continue;
      }
      const first = members.get(key.typed)?.key;
      if (first) this.problems.push(duplicateKey(key.typed, span, first));
      // What refers to the entries of the section that is lost would be reported too.
      if (first && depth === 0) throw new Failure(this.problems);
      members.set(key.typed, member);
    }
    for (const source of merged) for (const [key, member] of source) if (!members.has(key)) members.set(key, member);
    return members;
  }

  private mergeSources(value: YamlValue, span: Span): Members<YamlValue>[] {
    const sources = value.is === 'list' ? [...value.members.values()].map(({ node }) => node) : [value];
    return sources.map((source) => {
      if (source.is === 'mapping') return source.members;
      throw this.stop('only mappings can be merged with `<<`', span, 'write `<<: *name` or `<<: [*one, *other]`');
    });
  }

  private stop(message: string, span: Span, hint: string): Failure {
    return new Failure([...this.problems, error(message, { span, hint })]);
  }

  private spanOf({ range }: ParsedNode): Span {
    return { file: this.file, start: range[0], end: range[1] };
  }
}

function collection(is: 'list' | 'mapping', members: Members<YamlValue>): YamlValue {
  let weight = 1;
  let height = 1;
  for (const { node } of members.values()) {
    weight += node.weight;
    height = Math.max(height, node.height + 1);
  }
  return { is, members, weight, height };
}
