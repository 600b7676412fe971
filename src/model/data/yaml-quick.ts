// The library takes seconds over a large fleet. This parses what tools and people mostly write, and judges nothing:
// at anything else it hands the library the entry at hand, or failing that the file. A property test holds the two equal.
import { MAX_DEPTH } from './faults.js';
import { nodeOf, parseWithLibrary } from './yaml-library.js';
import { YamlNode } from './yaml-node.js';
import { code, UNUSUAL, YamlScanner } from './yaml-scanner.js';

const [DASH, COLON, COMMA, BAR, GREATER] = [code('-'), code(':'), code(','), code('|'), code('>')];
const [OPEN_LIST, CLOSE_LIST, OPEN_MAPPING, CLOSE_MAPPING] = [code('['), code(']'), code('{'), code('}')];

/** The column of the block around the outermost value. */
const OUTSIDE = -1;
/** YAML's own limit is 1,024 characters. */
const LONGEST_KEY = 1000;
const DIRECTIVE = /%YAML 1\.[12]\n(?=---[ \n])/y;
const COMMENT_LINE = /\n[ \t]*#/;
/** A block scalar of blanks alone, or a line that starts with a tab. */
const BLANK_ENDING = /[|>][^\n]*\n+ +\n|\n *\t/;

/** Undefined if it takes the library to read the text, or to say what is wrong with it. */
export function parseQuickly(text: string): YamlNode | undefined {
  const lastLine = text.slice(text.lastIndexOf('\n') + 1);
  if (text.includes('\r') || text.includes('\uFEFF') || /^ *\t[ \t]*(?:#|$)/.test(lastLine)) return undefined;
  try {
    return new QuickParser(text).document();
  } catch (thrown) {
    if (thrown === UNUSUAL) return undefined;
    throw thrown;
  }
}

/** After a value in a block, the scanner stands at the start of the next line's content. */
class QuickParser extends YamlScanner {
  /** The children of the open collections. An array of their own would keep room to grow. */
  private readonly pending: YamlNode[] = [];
  private depth = 0;
  /** The library must have the whole file, so the entries further out need not be tried. */
  private hasGivenUp = false;

  document(): YamlNode {
    this.enterLine(0);
    DIRECTIVE.lastIndex = this.lineStart;
    if (DIRECTIVE.test(this.text)) this.enterLine(DIRECTIVE.lastIndex);
    let startsLine = true;
    if (this.indent < 0 && this.next === DASH) {
      this.at += 3;
      startsLine = this.skipSpace();
    }
    if (startsLine && this.indent < 0) throw UNUSUAL;
    const root = startsLine ? this.block(OUTSIDE, this.column()) : this.inline(OUTSIDE);
    if (this.indent >= 0 || (root.is !== 'mapping' && root.is !== 'list')) throw UNUSUAL;
    if (this.at < this.text.length) {
      this.at += 3;
      if (!this.skipSpace() || this.at < this.text.length) throw UNUSUAL;
    }
    return root;
  }

  /** Of the content that starts a line, where no tab may come before it. */
  private column(): number {
    if (this.at - this.lineStart !== this.indent) throw UNUSUAL;
    return this.indent;
  }

  /** A value at a place where a block collection may start. */
  private block(parent: number, column: number): YamlNode {
    if (this.seesIndicator(DASH)) return this.blockList(column);
    const { at, next } = this;
    if (next === OPEN_LIST || next === OPEN_MAPPING || next === BAR || next === GREATER) return this.inline(parent);
    const leaf = this.leaf(parent, false);
    this.skipBlanks();
    if (!this.seesIndicator(COLON)) return this.endingLine(leaf);
    this.at = at;
    return this.blockMapping(column);
  }

  private blockList(column: number): YamlNode {
    const { at: start } = this;
    const first = this.open();
    do {
      this.at++;
      this.pending.push(this.afterIndicator(column, true));
    } while (this.indent === column && this.seesIndicator(DASH) && this.column() === column);
    if (this.indent > column) throw UNUSUAL;
    return this.close('list', start, this.lineEnd(start), first);
  }

  private blockMapping(column: number): YamlNode {
    const { at: start, pending } = this;
    const first = this.open();
    const { depth } = this;
    do {
      const { at } = this;
      const key = this.key(column, false);
      if (!this.seesIndicator(COLON) || this.at - at > LONGEST_KEY) throw UNUSUAL;
      this.at++;
      const height = pending.push(key);
      try {
        pending.push(this.afterIndicator(column, false));
        if (this.indent > column) throw UNUSUAL;
      } catch (thrown) {
        if (thrown !== UNUSUAL || this.hasGivenUp) throw thrown;
        pending.length = height;
        this.depth = depth;
        pending.push(this.valueByLibrary(at, column));
      }
    } while (this.indent === column && this.column() === column);
    return this.close('mapping', start, this.lineEnd(start), first);
  }

  /** Of the entry whose key is at `start`. It reaches to the next line that is not indented further, and is no item. */
  private valueByLibrary(start: number, column: number): YamlNode {
    this.at = start;
    let lastLine: number;
    do this.enterLine(this.lineEnd((lastLine = this.at)) + 1);
    while (this.indent > column || (this.indent === column && this.seesIndicator(DASH)));
    // After these, how the library reads a scalar depends on the lines beyond the entry.
    const hasComment = COMMENT_LINE.test(this.text.slice(start, lastLine));
    if (hasComment || BLANK_ENDING.test(this.text.slice(lastLine, this.lineStart))) throw this.givingUp();
    const { faults, documents } = parseWithLibrary(' '.repeat(column) + this.text.slice(start, this.lineStart));
    const [only] = documents;
    const entry = only && faults.length === 0 ? nodeOf(only.contents, start - column).children : [];
    if (entry[1] && entry.length === 2) return entry[1];
    throw this.givingUp();
  }

  private givingUp(): Error {
    this.hasGivenUp = true;
    return UNUSUAL;
  }

  /** The value that follows the `-` of an item or the `:` of a key. */
  private afterIndicator(parent: number, isItem: boolean): YamlNode {
    const { at } = this;
    let startsLine = this.skipSpace();
    if (isItem && !startsLine && this.afterSpaces(at) < this.at) throw UNUSUAL;
    const anchor = startsLine ? undefined : this.anchor();
    if (anchor !== undefined) startsLine = this.skipSpace();
    let node: YamlNode;
    if (!startsLine) {
      const mayNest = isItem && anchor === undefined;
      node = mayNest ? this.block(parent, this.at - this.lineStart) : this.inline(parent);
    } else if (this.indent > parent || (!isItem && this.indent === parent && this.seesIndicator(DASH))) {
      node = this.block(parent, this.column());
      // A comment above a scalar can make the library read on past its end.
      if (node.isScalar && COMMENT_LINE.test(this.text.slice(at, node.start))) throw this.givingUp();
    } else {
      // The library takes a tab around an empty value for indentation.
      if (this.text.slice(at, this.at).includes('\t')) throw this.givingUp();
      node = new YamlNode('plain', at, at);
    }
    return anchor === undefined ? node : anchored(node, anchor);
  }

  /** Any value in a block but a block collection. */
  private inline(parent: number): YamlNode {
    const { next } = this;
    if (next === BAR || next === GREATER) return this.endingLine(this.blockScalar(parent));
    const isFlow = next === OPEN_LIST || next === OPEN_MAPPING;
    return this.endingLine(isFlow ? this.flowCollection(parent, true) : this.leaf(parent, false));
  }

  private endingLine(node: YamlNode): YamlNode {
    if (!this.skipSpace()) throw UNUSUAL;
    return node;
  }

  private flowCollection(parent: number, isOutermost: boolean): YamlNode {
    const { at: start, pending } = this;
    const isMapping = this.next === OPEN_MAPPING;
    const closer = isMapping ? CLOSE_MAPPING : CLOSE_LIST;
    // The last bracket alone may stand under the key or the dash.
    const outdented = isOutermost ? closer : undefined;
    const first = this.open();
    this.at++;
    this.skipFlowSpace(parent, outdented);
    while (this.next !== closer) {
      if (isMapping) {
        const key = this.key(parent, true);
        if (this.next !== COLON) throw UNUSUAL;
        pending.push(key);
        this.at++;
        this.skipFlowSpace(parent);
      }
      pending.push(this.flowValue(parent));
      const { at: valueEnd } = this;
      this.skipFlowSpace(parent, outdented);
      // The library may refuse a comment that starts a line here.
      if (this.lineStart > valueEnd && this.text.slice(valueEnd, this.at).includes('\n#')) throw UNUSUAL;
      if (this.next === closer) break;
      if (this.next !== COMMA) throw UNUSUAL;
      this.at++;
      this.skipFlowSpace(parent, outdented);
    }
    return this.close(isMapping ? 'mapping' : 'list', start, ++this.at, first);
  }

  private flowValue(parent: number): YamlNode {
    const anchor = this.anchor();
    if (anchor !== undefined) this.skipFlowSpace(parent);
    const { next } = this;
    const isFlow = next === OPEN_LIST || next === OPEN_MAPPING;
    const node = isFlow ? this.flowCollection(parent, false) : this.leaf(parent, true);
    return anchor === undefined ? node : anchored(node, anchor);
  }

  private skipFlowSpace(parent: number, outdented?: number): void {
    if (!this.skipSpace()) return;
    if (this.indent < 0 || this.indent < (this.next === outdented ? parent : parent + 1)) throw UNUSUAL;
  }

  /** A scalar on one line, and the blanks after it. */
  private key(parent: number, inFlow: boolean): YamlNode {
    const key = this.leaf(parent, inFlow);
    if (key.is === 'alias' || this.hasFolded) throw UNUSUAL;
    this.skipBlanks();
    return key;
  }

  private open(): number {
    if (++this.depth > MAX_DEPTH) throw this.givingUp();
    return this.pending.length;
  }

  private close(is: 'list' | 'mapping', start: number, end: number, first: number): YamlNode {
    this.depth--;
    return new YamlNode(is, start, end, '', this.pending.splice(first));
  }
}

function anchored(node: YamlNode, anchor: string): YamlNode {
  if (node.is === 'alias') throw UNUSUAL;
  node.anchor = anchor;
  return node;
}
