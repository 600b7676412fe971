import type { Operators } from './operators.js';

const WORD = /^(?!\p{Lu})\p{L}[\p{L}\p{M}\p{N}_]*$/u;
const SIGNS = /^[-+*/\\^<>=~:.?@#&$]+$/;
const NEEDS_ESCAPE = /['\\\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu;
const ESCAPES = new Map(Object.entries({ "'": "\\'", '\\': '\\\\', '\n': '\\n', '\t': '\\t', '\r': '\\r' }));

export const isWord = (text: string): boolean => WORD.test(text);
export const isSigns = (text: string): boolean => SIGNS.test(text);

/** Whether the reader takes the name, without quotes, as one token that stands for this text. */
export function readsBare(name: string, operators: Operators): boolean {
  if (isWord(name)) return name !== 'true' && name !== 'false';
  if (!isSigns(name)) return name === '!' || name === ';';
  return name !== '.' && !name.startsWith('/*') && !operators.endsInMinusSign(name);
}

export function inQuotes(text: string): string {
  return `'${text.replace(NEEDS_ESCAPE, (each) => ESCAPES.get(each) ?? `\\x${each.charCodeAt(0).toString(16)}\\`)}'`;
}
