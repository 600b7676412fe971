import { didYouMean, error, Failure, quoted } from '../../diagnostics/index.js';
import type { Problem, SourceFile, Span } from '../../diagnostics/index.js';
import { CURLY_QUOTE, curlyQuotes, duplicateKey, MAX_DEPTH, noBreakSpace, tooDeep } from './faults.js';
import { YamlNode } from './yaml-node.js';

const MAX_ALIASED_VALUES = 3_000_000;
const CHARACTERS_PER_VALUE = 64;
const LAST_ASCII = 127;
/** Up to this many keys, comparing each with each is quicker than a set. */
const FEW_KEYS = 8;

interface Size {
  /** How many values it stands for, once every alias in it is copied out. */
  readonly weight: number;
  readonly height: number;
}

/** Follows aliases and merge keys in place, so that each mapping has each key once. An anchored value is shared. */
export class YamlResolver {
  readonly problems: Problem[] = [];
  /** Undefined while the anchored value is still being read. */
  private readonly anchors = new Map<string, YamlNode | undefined>();
  private readonly sizes = new Map<YamlNode, Size>();
  private aliasedValues = 0;

  constructor(private readonly file: SourceFile) {}

  /** Gives the node that stands for this one. Throws a Failure where going on would only lead to misleading problems. */
  resolve(node: YamlNode, depth: number): YamlNode {
    if (depth > MAX_DEPTH) throw tooDeep(this.spanOf(node));
    const { is, anchor } = node;
    if (is === 'alias') return this.follow(node, depth);
    if (anchor) this.anchors.set(anchor, undefined);
    if (is === 'mapping') this.pairs(node, depth);
    else if (is === 'list') node.children = node.children.map((item) => this.resolve(item, depth + 1));
    else if (is === 'plain' && node.text.charCodeAt(0) > LAST_ASCII) this.checkPasted(node);
    if (anchor) this.anchors.set(anchor, node);
    return node;
  }

  private follow(alias: YamlNode, depth: number): YamlNode {
    const { text: name } = alias;
    const target = this.anchors.get(name);
    if (!target && this.anchors.has(name))
      throw this.stop(`the alias ${quoted(`*${name}`)} is within its own anchor`, alias, 'a value cannot hold itself');
    if (!target) {
      const hint = didYouMean(name, this.anchors.keys()) ?? 'define it first, or quote text that starts with `*`';
      throw this.stop(`there is no anchor ${quoted(`&${name}`)} above this alias`, alias, hint);
    }
    const { weight, height } = this.sizeOf(target);
    if (depth + height > MAX_DEPTH) throw tooDeep(this.spanOf(alias));
    this.aliasedValues += weight;
    if (this.aliasedValues > MAX_ALIASED_VALUES)
      throw this.stop('aliases expand past the limit of 3,000,000 values', alias, 'use `count` for VMs that are alike');
    return target;
  }

  private sizeOf(node: YamlNode): Size {
    if (node.isScalar) return { weight: 1 + Math.floor(node.text.length / CHARACTERS_PER_VALUE), height: 0 };
    const known = this.sizes.get(node);
    if (known) return known;
    const size = { weight: 1, height: 1 };
    const values = node.is === 'list' ? node.children : node.children.filter((_, index) => index % 2 === 1);
    for (const value of values) {
      const { weight, height } = this.sizeOf(value);
      size.weight += weight;
      size.height = Math.max(size.height, height + 1);
    }
    this.sizes.set(node, size);
    return size;
  }

  private checkPasted(node: YamlNode): void {
    if (node.text.startsWith('\u00A0')) throw new Failure([...this.problems, noBreakSpace(this.spanOf(node))]);
    if (!CURLY_QUOTE.test(node.text)) return;
    this.problems.push(curlyQuotes(this.spanOf(node)));
    node.meaning = node.text = node.text.replace(/^.|[“”‘’]$/g, '');
  }

  private pairs(mapping: YamlNode, depth: number): void {
    const pairs = new Pairs(mapping.children);
    let merged: YamlNode[] | undefined;
    mapping.forEachPair((writtenKey, writtenValue) => {
      const key = this.key(writtenKey, depth + 1);
      const value = this.resolve(writtenValue, depth + 1);
      if (key.text === '<<' && this.file.text[key.start] === '<') {
        for (const source of this.mergeSources(value, key)) (merged ??= []).push(source);
        return;
      }
      const first = pairs.keyLike(key);
      if (first) this.problems.push(duplicateKey(key.text, this.spanOf(key), this.spanOf(first)));
      // What refers to the entries of the section that is lost would be reported too.
      if (first && depth === 0) throw new Failure(this.problems);
      if (first) pairs.replace(key, value);
      else pairs.add(key, value);
    });
    for (const source of merged ?? []) {
      source.forEachPair((key, value) => {
        if (!pairs.keyLike(key)) pairs.add(key, value);
      });
    }
    pairs.finish();
  }

  private key(written: YamlNode, depth: number): YamlNode {
    const key = this.resolve(written, depth);
    if (!key.isScalar)
      throw this.stop('a key must be text', written, 'quote it, or fill in the template if `{{ }}` was left over');
    return key === written ? key : new YamlNode('quoted', written.start, written.end, key.text);
  }

  private mergeSources(value: YamlNode, key: YamlNode): readonly YamlNode[] {
    const sources = value.is === 'list' ? value.children : [value];
    if (sources.every(({ is }) => is === 'mapping')) return sources;
    throw this.stop('only mappings can be merged with `<<`', key, 'write `<<: *name` or `<<: [*one, *other]`');
  }

  private stop(message: string, at: YamlNode, hint: string): Failure {
    return new Failure([...this.problems, error(message, { span: this.spanOf(at), hint })]);
  }

  private spanOf({ start, end }: YamlNode): Span {
    return { file: this.file, start, end };
  }
}

/** Writes a mapping's pairs over those that have been read, of which there are never fewer. */
class Pairs {
  private length = 0;
  private positions: Map<string, number> | undefined = undefined;

  constructor(private readonly children: YamlNode[]) {}

  keyLike(key: YamlNode): YamlNode | undefined {
    const position = this.positionOf(key);
    return position < 0 ? undefined : this.children[position];
  }

  add(key: YamlNode, value: YamlNode): void {
    this.positions?.set(key.text, this.length);
    this.children[this.length++] = key;
    this.children[this.length++] = value;
  }

  replace(key: YamlNode, value: YamlNode): void {
    this.children.splice(this.positionOf(key), 2, key, value);
  }

  finish(): void {
    if (this.length < this.children.length) this.children.length = this.length;
  }

  private positionOf({ text }: YamlNode): number {
    if (!this.positions && this.length > 2 * FEW_KEYS) {
      this.positions = new Map();
      for (let at = 0; at < this.length; at += 2) this.positions.set(this.children[at]?.text ?? '', at);
    }
    if (this.positions) return this.positions.get(text) ?? -1;
    for (let at = 0; at < this.length; at += 2) if (this.children[at]?.text === text) return at;
    return -1;
  }
}
