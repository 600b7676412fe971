import { KEYWORDS, type Token } from './tokens.js';

export interface Word {
  readonly text: string;
  readonly token: Token;
  /** Some path steps to it. */
  inPath: boolean;
}

/** One copy of each name in a description. That saves memory, and equal names compare at once. */
export class Words {
  private readonly known = new Map<string, Word>();

  of(text: string): Word {
    let word = this.known.get(text);
    if (!word) this.known.set(text, (word = { text, token: KEYWORDS.get(text) ?? 'word', inPath: false }));
    return word;
  }

  inPaths(): string[] {
    return [...this.known.values()].flatMap(({ text, inPath }) => (inPath ? text : []));
  }
}
