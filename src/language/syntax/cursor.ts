import { quoted, type ProblemDetails, type Span } from '../../diagnostics/index.js';
import { Lexer } from './lexer.js';
import { DIRECTIVES, type Token } from './tokens.js';

/** Unwinds the parser to the enclosing list of attributes. The error is reported already. */
export class Abandoned extends Error {}

const DESCRIPTIONS: Partial<Record<Token, string>> = {
  end: 'the end of the file',
  string: 'a string',
  number: 'a number',
  binary: 'binary data',
};

const CONTINUE_A_VALUE: ReadonlySet<Token> = new Set([',', ')', ']', '|]']);

/** The lexer, with what a parser needs to demand tokens and to recover. */
export class Cursor extends Lexer {
  sees(token: Token): boolean {
    return this.token === token;
  }

  accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  expect(token: Token, hint?: string): void {
    if (!this.accept(token)) this.fail(quoted(token), hint);
  }

  /** A word or a string. */
  name(wanted: string): string {
    if (this.token !== 'word' && this.token !== 'string') this.fail(wanted);
    const { text } = this;
    this.advance();
    return text;
  }

  /** From `start` to the end of the last token that was taken. */
  spanFrom(start: number): Span {
    return { file: this.file, start, end: this.previousEnd };
  }

  fail(wanted: string, advice?: string | ProblemDetails): never {
    const found = DESCRIPTIONS[this.token] ?? quoted(this.token === 'word' ? this.text : this.token);
    const explain = (): ProblemDetails => (typeof advice === 'object' ? advice : { hint: advice });
    if (this.token !== 'invalid')
      this.report.add({ message: `expected ${wanted}, but found ${found}`, span: this.span(), explain });
    throw new Abandoned();
  }

  /** Skips the rest of a broken attribute: past its `;` or block, or up to an include or its component's `}`. */
  recover(): void {
    for (let depth = 0; this.token !== 'end';) {
      const { token } = this;
      if (depth === 0 && (token === '}' || DIRECTIVES.has(token))) return;
      const isLast = token === ';' || (token === 'invalid' && this.spelling().trimEnd().endsWith(';'));
      if (token === '{') depth++;
      if (token === '}') depth--;
      this.advance();
      if (depth === 0 && (isLast || (token === '}' && !CONTINUE_A_VALUE.has(this.token)))) return;
    }
  }
}
