import { stripVTControlCharacters } from 'node:util';

const [HEAD, TAIL] = [80, 160];
/** Masking takes time, and only a text's ends are shown. */
const MOST_MASKED = 64 * 1024;

/** What a program or a server has said, on one short line. It is masked first, since half a secret could not be. */
export function excerptOf(text: string, mask: (text: string) => string): string {
  if (text.length > MOST_MASKED) return '(too long to show)';
  const line = mask(stripVTControlCharacters(text))
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return line.length > HEAD + TAIL ? `${line.slice(0, HEAD)} … ${line.slice(-TAIL)}` : line;
}
