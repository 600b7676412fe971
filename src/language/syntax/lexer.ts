import type { SourceFile, Span } from '../../diagnostics/index.js';
import type { Report } from '../report.js';
import type { Constant } from '../tree/value.js';
import { Malformed, readBinary, readNumber, readString } from './literals.js';
import { CONTINUES_WORD, SIGNS, STARTS_WORD, type Token } from './tokens.js';
import { translateUnicodeEscapes } from './unicode-escapes.js';
import type { Word, Words } from './words.js';

const NUMBER = /-?(?:\d+[lL]|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?[fFdD]?)/y;
const BINARY_OPENER = /#(HEX|DEC|OCT|BIN|B64)#/y;

const COMMENT_LIKE = /^#(?!#|[A-Z0-9]{3}#)/;
const OTHER_QUOTES = /['‘’“”][^'‘’“”"\n]*['‘’“”"]/y;
/** What is left of a string that was meant to go on in the next line. */
const STRING_TAIL = /\n[^"\n]*"[^"\n]*$/my;

const code = (character: string): number => character.charCodeAt(0);
const [SPACE, NEWLINE, TAB, RETURN] = [code(' '), code('\n'), code('\t'), code('\r')];
const [SLASH, STAR, BACKSLASH, QUOTE, HASH] = [code('/'), code('*'), code('\\'), code('"'), code('#')];
const [MINUS, POINT, ZERO, NINE, BAR, X] = [code('-'), code('.'), code('0'), code('9'), code('|'), code('x')];

const STRAY_HINTS = new Map([
  ['=', 'a value follows its name directly, as in `cpu 2;`, and a comparison is `==`'],
  ['\u00a0', 'this is a no-break space; replace it with a plain one'],
  ['#', 'a comment starts with `//`, and an include with `#include`'],
  ...["'", '‘', '’', '“', '”'].map((quote) => [quote, 'a string stands in straight double quotes'] as const),
]);

/** Holds one token at a time, and allocates nothing for it but its text. */
export class Lexer {
  token: Token = 'end';
  /** Of a word or a string. */
  text = '';
  /** Of a string, a number or binary data. */
  literal: Constant = null;
  /** Offsets in the file. */
  start = 0;
  end = 0;
  previousEnd = 0;

  private readonly source: string;
  private readonly offsets: Uint32Array | undefined;
  private at = 0;
  private word: Word | undefined = undefined;

  constructor(
    readonly file: SourceFile,
    readonly report: Report,
    private readonly words: Words,
  ) {
    ({ text: this.source, offsets: this.offsets } = translateUnicodeEscapes(file.text));
    this.advance();
  }

  advance(): void {
    this.previousEnd = this.end;
    // A line that was meant as a comment is reported, and then is one.
    do this.read();
    while (this.token === 'invalid' && COMMENT_LIKE.test(this.spelling()));
  }

  private read(): void {
    this.skipBlanks();
    this.start = this.offsets?.[this.at] ?? this.at;
    const scanned = this.scan();
    this.end = this.offsets?.[this.at] ?? this.at;
    this.token = typeof scanned === 'string' ? scanned : 'invalid';
    if (typeof scanned !== 'string') this.report.error(scanned.message, this.span(), scanned.hint);
  }

  span(): Span {
    return { file: this.file, start: this.start, end: this.end };
  }

  /** The token at hand, as it stands in the file. */
  spelling(): string {
    return this.file.text.slice(this.start, this.end);
  }

  /** Notes that a path steps to the word or string at hand. */
  markAsStep(): void {
    const word = this.token === 'string' ? this.words.of(this.text) : this.word;
    if (word) word.inPath = true;
  }

  private skipBlanks(): void {
    const { source } = this;
    let { at } = this;
    while (at < source.length) {
      const next = source.charCodeAt(at);
      if (next === SPACE || (next >= TAB && next <= RETURN)) {
        at++;
      } else if (next === SLASH && source.charCodeAt(at + 1) === SLASH) {
        const lineEnd = source.indexOf('\n', at);
        at = lineEnd < 0 ? source.length : lineEnd;
      } else if (next === SLASH && source.charCodeAt(at + 1) === STAR) {
        const close = source.indexOf('*/', at + 2);
        if (close < 0) break;
        at = close + 2;
      } else break;
    }
    this.at = at;
  }

  private scan(): Token | Malformed {
    const { source, at } = this;
    if (at >= source.length) return 'end';
    const first = source.charCodeAt(at);
    if (STARTS_WORD[first] && !(first === X && source.charCodeAt(at + 1) === BAR)) return this.scanWord();
    if (first === QUOTE) return this.scanString(1, QUOTE);
    if ((first >= ZERO && first <= NINE) || first === MINUS || first === POINT) {
      NUMBER.lastIndex = at;
      if (NUMBER.test(source))
        return this.keep('number', readNumber(source.slice(at, NUMBER.lastIndex)), NUMBER.lastIndex);
    } else if (first === HASH) {
      if (source.charCodeAt(at + 1) === HASH) return this.scanString(2, HASH);
      BINARY_OPENER.lastIndex = at;
      const form = BINARY_OPENER.exec(source)?.[1];
      if (form !== undefined) return this.scanBinary(form);
    } else if (first === SLASH && source.charCodeAt(at + 1) === STAR) {
      this.at = source.length;
      return new Malformed('this comment is never closed', 'end it with `*/`');
    }
    for (const sign of SIGNS[first] ?? []) {
      if (sign.length > 1 && !source.startsWith(sign, at)) continue;
      this.at += sign.length;
      return sign;
    }
    return this.scanStray();
  }

  private scanWord(): Token {
    const { source, at } = this;
    let end = at + 1;
    while (end < source.length && CONTINUES_WORD[source.charCodeAt(end)]) end++;
    this.at = end;
    this.word = this.words.of(source.slice(at, end));
    this.text = this.word.text;
    return this.word.token;
  }

  private scanString(openerLength: number, closer: number): Token | Malformed {
    const { source } = this;
    const from = this.at + openerLength;
    let end = from;
    for (; end < source.length; end++) {
      const next = source.charCodeAt(end);
      if (next === closer) {
        const text = readString(source.slice(from, end), String.fromCharCode(closer));
        if (typeof text === 'string') this.text = text;
        return this.keep('string', text, end + 1);
      }
      if (next === NEWLINE && closer === QUOTE) break;
      if (next === BACKSLASH) end++;
    }
    this.at = Math.min(end, source.length);
    STRING_TAIL.lastIndex = this.at;
    if (STRING_TAIL.test(source)) this.at = source.indexOf('"', this.at) + 1;
    const hint = closer === QUOTE ? 'end it with `"` on the same line, or write `##...#`' : 'end it with `#`';
    return new Malformed('this string is never closed', hint);
  }

  private scanBinary(form: string): Token | Malformed {
    const from = this.at + form.length + 2;
    const close = this.source.indexOf('#', from);
    if (close < 0)
      return this.keep('binary', new Malformed('this binary data is never closed', 'end it with `#`'), from);
    return this.keep('binary', readBinary(form, this.source.slice(from, close)), close + 1);
  }

  private scanStray(): Malformed {
    const point = this.source.codePointAt(this.at) ?? 0;
    const character = String.fromCodePoint(point);
    OTHER_QUOTES.lastIndex = this.at;
    this.at = OTHER_QUOTES.test(this.source) ? OTHER_QUOTES.lastIndex : this.at + character.length;
    // Whatever follows a `#` was most likely meant as a comment.
    if (point === HASH) while (this.at < this.source.length && this.source.charCodeAt(this.at) !== NEWLINE) this.at++;
    const shown = /[\p{C}\p{Z}]/u.test(character)
      ? `U+${point.toString(16).toUpperCase().padStart(4, '0')}`
      : `\`${character}\``;
    const hint = STRAY_HINTS.get(character) ?? 'remove it, or put the text in double quotes';
    return new Malformed(`unexpected character ${shown}`, hint);
  }

  private keep(token: Token, literal: Constant | Malformed, end: number): Token | Malformed {
    this.at = end;
    if (literal instanceof Malformed) return literal;
    this.literal = literal;
    return token;
  }
}
