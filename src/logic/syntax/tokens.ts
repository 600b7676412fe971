import { quoted, type Span } from '../../diagnostics/index.js';
import { Halted } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import { integerOf, Real, type Numeric } from '../term.js';
import type { Operators } from './operators.js';

/** The text of a goal or a program, and the way from offsets in it to places in a file. */
export interface LogicText {
  readonly text: string;
  /** Left out for the standard library, whose errors are shown at the user's goal. */
  readonly locate?: (start: number, end: number) => Span;
}

export interface Token {
  /** A `word` starts with a letter, a `sign` does not, and `text` was in quotes. */
  readonly kind: 'word' | 'sign' | 'text' | 'variable' | 'number' | 'punctuation' | 'stop' | 'end';
  readonly text: string;
  readonly value?: Numeric;
  readonly start: number;
  readonly end: number;
}

const LAYOUT = /(?:\s+|%.*|\/\*[^]*?\*\/)/y;
// A pattern with Unicode classes takes milliseconds to compile, so it is kept for the names that need it.
const ASCII_NAME = /[A-Za-z_]\w*(?![\w\x80-\uffff])/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy;
const STARTS_VARIABLE = /^[\p{Lu}_]/u;
const NUMBER = /0x[\da-fA-F]+|0o[0-7]+|0b[01]+|\d+(\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+)?/y;
const SIGN = /[-+*/\\^<>=~:.?@#&$]+/y;
const ESCAPE = /\\(?:x([\da-fA-F]+)\\?|([0-7]+)\\?|u([\da-fA-F]{4})|([^]))/y;
const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', v: '\v', a: '\x07', '\n': '' }));

/** The number that the whole text spells, perhaps with a sign. Undefined if there is none, or it is too large. */
export function numberOf(text: string): Numeric | undefined {
  const digits = /^[-+]/.test(text) ? text.slice(1) : text;
  NUMBER.lastIndex = 0;
  const [whole, fraction] = NUMBER.exec(digits) ?? [];
  if (whole !== digits || digits.length > LOGIC_LIMITS.digits) return undefined;
  if (fraction === undefined) return integerOf(text.startsWith('-') ? -BigInt(digits) : BigInt(digits));
  return Number.isFinite(Number(text)) ? new Real(Number(text) + 0) : undefined;
}

export class Tokenizer {
  private at = 0;

  constructor(
    private readonly source: LogicText,
    private readonly operators: Operators,
  ) {}

  refuse(message: string, start: number, end: number, hint: string): never {
    throw new Halted(message, hint, this.source.locate?.(start, end));
  }

  next(): Token {
    while (this.take(LAYOUT));
    const { text } = this.source;
    const start = this.at;
    const first = text[start];
    if (first === undefined) return this.token('end', '', start);
    if (first >= '0' && first <= '9') return this.number(start);
    if (first === "'" || first === '"') return this.token('text', this.quotedText(first), start);
    if ('()[]{},|'.includes(first)) return this.token('punctuation', text[this.at++]!, start);
    const plain = this.take(ASCII_NAME)?.[0];
    if (plain !== undefined) return this.token(first < 'a' ? 'variable' : 'word', plain, start);
    const name = /[\w\x80-\uffff]/.test(first) ? this.take(NAME)?.[0] : undefined;
    if (name !== undefined) return this.token(STARTS_VARIABLE.test(name) ? 'variable' : 'word', name, start);
    if (text.startsWith('/*', start)) this.refuse('this comment never ends', start, start + 2, 'end it with `*/`');
    const sign = this.take(SIGN)?.[0];
    if (sign !== undefined) return this.sign(sign, start);
    this.at++;
    if (first === '!' && text[this.at] === '=')
      this.refuse('`!=` is no operator in a goal', start, start + 2, 'write `neq`, or `\\==` to test now');
    if (first === '!' || first === ';') return this.token('sign', first, start);
    const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
    const hint = /[‘’“”`]/.test(first) ? "text stands in straight quotes: 'a b'" : 'remove it, or put it in quotes';
    return this.refuse(`${quoted(character)} cannot stand in a goal`, start, start + character.length, hint);
  }

  private token(kind: Token['kind'], text: string, start: number, value?: Numeric): Token {
    return { kind, text, value, start, end: this.at };
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private sign(sign: string, start: number): Token {
    if (sign === '.' && /^[\s%]?$/.test(this.source.text[this.at] ?? '')) return this.token('stop', sign, start);
    if (!this.operators.endsInMinusSign(sign)) return this.token('sign', sign, start);
    this.at--;
    return this.token('sign', sign.slice(0, -1), start);
  }

  private number(start: number): Token {
    const { text } = this.source;
    if (text.startsWith("0'", start) && start + 2 < text.length) {
      this.at += text.startsWith("''", start + 2) ? 3 : 2;
      return this.token('number', '', start, this.character().codePointAt(0) ?? 0);
    }
    const digits = this.take(NUMBER)![0];
    const value = numberOf(digits) ?? this.refuse('this number is too large', start, this.at, 'write a smaller one');
    return this.token('number', digits, start, value);
  }

  private quotedText(quote: string): string {
    const { text } = this.source;
    const start = this.at++;
    for (let value = ''; ; value += this.character()) {
      if (text[this.at] === quote && text[++this.at] !== quote) return value;
      if (this.at >= text.length || text[this.at] === '\n')
        this.refuse('this quoted text never ends', start, start + 1, `end it with ${quote} on the same line`);
    }
  }

  private character(): string {
    const start = this.at;
    const escape = this.take(ESCAPE);
    if (!escape) {
      const plain = String.fromCodePoint(this.source.text.codePointAt(start) ?? 0);
      this.at += plain.length;
      return plain;
    }
    const [whole, hex, octal, unicode, other] = escape;
    const code = octal === undefined ? parseInt(hex ?? unicode ?? '', 16) : parseInt(octal, 8);
    if (code <= 0x10ffff) return String.fromCodePoint(code);
    const meant = other !== undefined && '\\\'"`'.includes(other) ? other : ESCAPES.get(other ?? '');
    return meant ?? this.refuse(`unknown escape ${quoted(whole)}`, start, this.at, 'write a backslash twice');
  }
}
