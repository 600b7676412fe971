import { Failure, quoted, type SourceFile, type Span } from '../../diagnostics/index.js';
import { CURLY_QUOTE, curlyQuotes, MAX_DEPTH, noBreakSpace, tooDeep } from './faults.js';

/** Is given a member's key and the start of its value, and returns the end of that value. */
type MemberVisitor = (key: Span | undefined, valueStart: number) => number;

const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORD = /[\w.+-]{1,30}|[^]/uy;
const [SPACE, QUOTE, BACKSLASH] = [32, 34, 92];

/** Finds what `JSON.parse` does not tell: where values stand, and where and why the syntax is wrong. */
export class JsonScanner {
  private readonly text: string;

  constructor(private readonly file: SourceFile) {
    this.text = file.text;
  }

  skipSpace(from: number): number {
    let at = from;
    for (let code = this.text.charCodeAt(at); code === SPACE || code === 10 || code === 9 || code === 13;)
      code = this.text.charCodeAt(++at);
    return at;
  }

  skipValue(start: number): number {
    return this.scanValue(start, 0, (_, valueStart) => this.skipValue(valueStart));
  }

  /** Returns the end of the value at `start`. Throws a Failure at a syntax error. */
  scanValue(start: number, depth: number, visit: MemberVisitor): number {
    const first = this.text[start];
    if (first === '"') return this.stringEnd(start);
    if (first === '{' || first === '[') {
      if (depth >= MAX_DEPTH) throw tooDeep(this.span(start));
      return this.scanMembers(start, first === '{' ? '}' : ']', visit);
    }
    LITERAL.lastIndex = start;
    if (!LITERAL.test(this.text)) throw this.unexpected(start, 'a value', 'put text in double quotes');
    return LITERAL.lastIndex;
  }

  expectEnd(from: number): void {
    const at = this.skipSpace(from);
    if (at < this.text.length) throw this.unexpected(at, 'the end of the file', 'a file holds one JSON value');
  }

  keyText({ start, end }: Span): string {
    const inner = this.text.slice(start + 1, end - 1);
    return inner.includes('\\') ? (JSON.parse(`"${inner}"`) as string) : inner;
  }

  private scanMembers(start: number, closer: '}' | ']', visit: MemberVisitor): number {
    let at = this.skipSpace(start + 1);
    if (this.text[at] === closer) return at + 1;
    for (;;) {
      const key = closer === '}' ? this.key(at) : undefined;
      const comma = this.skipSpace(visit(key, key ? this.valueStartAfter(key) : at));
      if (this.text[comma] === closer) return comma + 1;
      if (this.text[comma] !== ',')
        throw this.unexpected(comma, `a comma or ${quoted(closer)}`, 'look for a missing comma, quote or bracket');
      at = this.skipSpace(comma + 1);
      if (this.text[at] === closer) throw this.fault(comma, 'JSON allows no comma after the last member', 'remove it');
    }
  }

  private key(start: number): Span {
    if (this.text[start] === '"') return this.span(start, this.stringEnd(start));
    if (/^\d,\d$/.test(this.text.slice(start - 2, start + 1)))
      throw this.fault(start - 1, 'a number cannot hold a comma', 'write 1.5 for a fraction, and 1500 for thousands');
    throw this.unexpected(start, 'a key', 'put the key in double quotes');
  }

  private valueStartAfter(key: Span): number {
    const colon = this.skipSpace(key.end);
    if (this.text[colon] !== ':') throw this.unexpected(colon, 'a colon', 'write `"key": value`');
    return this.skipSpace(colon + 1);
  }

  private stringEnd(start: number): number {
    for (let at = start + 1; ; at++) {
      const code = this.text.charCodeAt(at);
      if (code === QUOTE) return at + 1;
      if (code === BACKSLASH) {
        ESCAPE.lastIndex = at;
        if (!ESCAPE.test(this.text)) throw this.fault(at, 'JSON has no such escape', 'write a backslash as `\\\\`');
        at = ESCAPE.lastIndex - 1;
      } else if (Number.isNaN(code)) {
        throw this.fault(start, 'the file ends within this text', 'if it was cut off, restore it');
      } else if (code === 10) {
        throw this.fault(start, 'this text is not closed on its line', 'add the closing straight quote (")');
      } else if (code < SPACE) {
        throw this.fault(at, 'JSON text cannot hold a tab or other control character', 'write a tab as `\\t`');
      }
    }
  }

  private unexpected(at: number, expected: string, hint: string): Failure {
    WORD.lastIndex = at;
    const found = WORD.exec(this.text)?.[0];
    if (found === undefined)
      return this.fault(
        this.text.trimEnd().length,
        `the file ends before ${expected}`,
        'if it was cut off, restore it',
      );
    if (CURLY_QUOTE.test(found)) return new Failure([curlyQuotes(this.span(at))]);
    if (found === '\u00A0') return new Failure([noBreakSpace(this.span(at))]);
    if (found === "'") return this.fault(at, 'JSON has no single quotes', 'use double quotes');
    if (found === '/' || found === '#') return this.fault(at, 'JSON has no comments', 'remove it, or use YAML');
    return Failure.of(`expected ${expected}, not ${quoted(found)}`, { span: this.span(at, at + found.length), hint });
  }

  private fault(at: number, message: string, hint: string): Failure {
    return Failure.of(message, { span: this.span(at), hint });
  }

  private span(start: number, end = start + 1): Span {
    return { file: this.file, start, end };
  }
}
