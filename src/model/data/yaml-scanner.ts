import { scalarText } from './yaml-library.js';
import { YamlNode } from './yaml-node.js';

/** The quick parser has met what it leaves to the library. There is only one, since a stack trace is slow to make. */
export const UNUSUAL = new Error('this YAML is for the library');

export const code = (character: string): number => character.charCodeAt(0);
const [SPACE, TAB, NEWLINE, HASH, COLON] = [code(' '), code('\t'), code('\n'), code('#'), code(':')];
const [QUOTE, APOSTROPHE, BACKSLASH, STAR, AMPERSAND] = [code('"'), code("'"), code('\\'), code('*'), code('&')];

function characterSet(characters: string): Uint8Array {
  const set = new Uint8Array(0x10000);
  for (const character of characters) set[code(character)] = 1;
  return set;
}

const BLANK = characterSet(' \t\n');
const BLANK_OR_FLOW = characterSet(' \t\n,[]{}');
const MAY_END_PLAIN = characterSet(' \t\n,[]{}:');
const INDICATOR = characterSet(' \t\n,[]{}#&*!|>\'"%@`-?:');
const MAY_START_PLAIN = characterSet('-?:');

const ANCHOR_NAME = /[^ \t\n,[\]{}]+(?<!:)(?=[ \t\n,\]}]|$)/y;
const BLOCK_HEADER = /([|>][-+]?)(?:[ \t]+#[^\n]*|[ \t]*)\n/y;
const DOCUMENT_MARK = /(?:---|\.\.\.)(?![^ \t\n])/y;

/** Reads the white space, scalars and anchors of everyday YAML. `parent` is the column of the block around one. */
export class YamlScanner {
  at = 0;
  /** Of the line that `skipSpace` has reached. */
  lineStart = 0;
  /** The spaces that start it, or -1 at the end of the document. */
  indent = 0;
  /** The last leaf took more than one line. */
  hasFolded = false;

  constructor(readonly text: string) {}

  get next(): number {
    return this.codeAt(this.at);
  }

  /** The text ends as a line does. */
  private codeAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : NEWLINE;
  }

  /** Whether this character is next, and stands alone. */
  seesIndicator(indicator: number): boolean {
    return this.next === indicator && BLANK[this.codeAt(this.at + 1)] === 1;
  }

  lineEnd(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  skipBlanks(): void {
    this.at = this.afterBlanks(this.at);
  }

  /** Skips comments and line breaks too. True if that has led to another line, or to the end. */
  skipSpace(): boolean {
    let at = this.afterBlanks(this.at);
    if (this.codeAt(at) === HASH && BLANK[this.codeAt(at - 1)]) at = this.lineEnd(at);
    this.at = at;
    if (this.codeAt(at) !== NEWLINE) return false;
    this.enterLine(at + 1);
    return true;
  }

  /** Goes to the first line from here on that holds more than a comment. */
  enterLine(from: number): void {
    for (let start = from; start < this.text.length;) {
      const indented = this.afterSpaces(start);
      const at = this.afterBlanks(indented);
      const first = this.codeAt(at);
      if (first !== NEWLINE && first !== HASH) {
        this.lineStart = start;
        this.at = at;
        this.indent = this.isDocumentMark(start) ? -1 : indented - start;
        return;
      }
      start = this.lineEnd(at) + 1;
    }
    this.at = this.lineStart = this.text.length;
    this.indent = -1;
  }

  anchor(): string | undefined {
    return this.next === AMPERSAND ? this.anchorName() : undefined;
  }

  /** An alias, or a scalar that is not a block. */
  leaf(parent: number, inFlow: boolean): YamlNode {
    const { at: start, next } = this;
    this.hasFolded = false;
    if (next === QUOTE || next === APOSTROPHE) return this.quoted(parent, next);
    if (next === STAR) {
      const name = this.anchorName();
      return new YamlNode('alias', start, this.at, name);
    }
    if (INDICATOR[next] && (!MAY_START_PLAIN[next] || BLANK_OR_FLOW[this.codeAt(start + 1)])) throw UNUSUAL;
    let end = this.plainEnd(start, inFlow);
    for (let more = this.continuation(end, parent); more >= 0; more = this.continuation(end, parent)) {
      const further = this.plainEnd(more, inFlow);
      if (further === more) break;
      end = further;
      this.hasFolded = true;
    }
    this.at = end;
    const source = this.text.slice(start, end);
    return new YamlNode('plain', start, end, this.hasFolded ? this.resolved('scalar', source) : source);
  }

  blockScalar(parent: number): YamlNode {
    const { text, at: start } = this;
    BLOCK_HEADER.lastIndex = start;
    const header = BLOCK_HEADER.exec(text)?.[1];
    if (header === undefined) throw UNUSUAL;
    const body = BLOCK_HEADER.lastIndex;
    const indent = this.afterSpaces(body) - body;
    if (indent <= parent || this.codeAt(body + indent) === NEWLINE) throw UNUSUAL;
    let [line, end] = [body, body];
    while (line < text.length) {
      const first = this.afterSpaces(line);
      const isEmpty = this.codeAt(first) === NEWLINE;
      if (!isEmpty && first - line < indent) {
        if (this.codeAt(first) === TAB) throw UNUSUAL;
        break;
      }
      const counts = !isEmpty || first - line > indent || header.endsWith('+');
      line = this.lineEnd(first) + 1;
      if (line > text.length) throw UNUSUAL;
      if (counts) end = line;
    }
    const props = [{ type: 'block-scalar-header' as const, offset: 0, indent: parent, source: header }];
    const value = scalarText({ type: 'block-scalar', offset: 0, indent: parent, props, source: text.slice(body, end) });
    if (value === undefined) throw UNUSUAL;
    this.at = end - 1;
    return new YamlNode('quoted', start, end, value);
  }

  private anchorName(): string {
    const start = (ANCHOR_NAME.lastIndex = this.at + 1);
    if (!ANCHOR_NAME.test(this.text)) throw UNUSUAL;
    return this.text.slice(start, (this.at = ANCHOR_NAME.lastIndex));
  }

  /** The end of the part of a plain scalar that is on one line. */
  private plainEnd(start: number, inFlow: boolean): number {
    const { text } = this;
    let end = start;
    for (let at = start; at < text.length; at++) {
      const next = text.charCodeAt(at);
      if (MAY_END_PLAIN[next]) {
        if (next === NEWLINE) break;
        if (next === SPACE || next === TAB) {
          if (this.codeAt(at + 1) === HASH) break;
          continue;
        }
        if (next === COLON ? (inFlow ? BLANK_OR_FLOW : BLANK)[this.codeAt(at + 1)] : inFlow) break;
      }
      end = at + 1;
    }
    return end;
  }

  /** Where a plain scalar may go on in a later line, or -1. */
  private continuation(end: number, parent: number): number {
    let at = this.afterBlanks(end);
    while (at < this.text.length && this.codeAt(at) === NEWLINE) {
      const line = at + 1;
      at = this.afterSpaces(line);
      const first = this.codeAt(at);
      if (first === NEWLINE) continue;
      if (at - line <= parent || this.isDocumentMark(line)) return -1;
      at = this.afterBlanks(at);
      if (this.codeAt(at) === HASH) return -1;
      if (this.codeAt(at) !== NEWLINE) return at;
    }
    return -1;
  }

  private quoted(parent: number, quote: number): YamlNode {
    const { text, at: start } = this;
    let isVerbatim = true;
    let at = start + 1;
    for (; ; at++) {
      if (at >= text.length) throw UNUSUAL;
      const next = text.charCodeAt(at);
      if (next === quote) {
        if (quote === QUOTE || this.codeAt(at + 1) !== quote) break;
        at++;
      } else if (next === BACKSLASH && quote === QUOTE) {
        if (this.codeAt(at + 1) !== NEWLINE) at++;
      } else if (next === NEWLINE) {
        this.hasFolded = true;
        const first = this.afterSpaces(at + 1);
        if ((first - at - 1 <= parent && this.codeAt(first) !== NEWLINE) || this.isDocumentMark(at + 1)) throw UNUSUAL;
      } else continue;
      isVerbatim = false;
    }
    this.at = at + 1;
    if (isVerbatim) return new YamlNode('quoted', start, this.at, text.slice(start + 1, at));
    const type = quote === QUOTE ? 'double-quoted-scalar' : 'single-quoted-scalar';
    return new YamlNode('quoted', start, this.at, this.resolved(type, text.slice(start, this.at)));
  }

  private resolved(type: 'scalar' | 'single-quoted-scalar' | 'double-quoted-scalar', source: string): string {
    const value = scalarText({ type, offset: 0, indent: 0, source });
    if (value === undefined) throw UNUSUAL;
    return value;
  }

  private isDocumentMark(lineStart: number): boolean {
    if (this.codeAt(lineStart) === SPACE) return false;
    DOCUMENT_MARK.lastIndex = lineStart;
    return DOCUMENT_MARK.test(this.text);
  }

  afterSpaces(from: number): number {
    let at = from;
    while (this.codeAt(at) === SPACE) at++;
    return at;
  }

  private afterBlanks(from: number): number {
    let at = from;
    for (let next = this.codeAt(at); next === SPACE || next === TAB;) next = this.codeAt(++at);
    return at;
  }
}
