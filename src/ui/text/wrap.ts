import { line, lineWidth, spaces, styled, widest, type Line, type Segment } from './line.js';
import { glyphsOf, startOf, textWidth } from './width.js';

interface Word {
  readonly gap: Segment[];
  readonly letters: Segment[];
}

function wordsOf(text: Line): Word[] {
  let word: Word = { gap: [], letters: [] };
  const words = [word];
  for (const { role, text: run } of text) {
    for (const piece of run.match(/ +|[^ ]+/g) ?? []) {
      const isGap = piece.startsWith(' ');
      if (isGap && word.letters.length > 0) words.push((word = { gap: [], letters: [] }));
      (isGap ? word.gap : word.letters).push({ role, text: piece });
    }
  }
  return words.filter(({ letters }) => letters.length > 0);
}

export function longestWord(text: Line): number {
  return widest(wordsOf(text).map(({ letters }) => letters));
}

/** Breaks at spaces, and within a word only if it is wider than a whole line. Later lines start `hang` cells in. */
export function wrap(text: Line, width: number, hang = 0): Line[] {
  if (lineWidth(text) <= width) return [text];
  const indent = Math.min(hang, Math.floor(width / 2));
  const lines: Segment[][] = [];
  let current: Segment[] = [];
  let used = 0;
  const put = (segment: Segment): void => {
    const last = current.at(-1);
    if (last?.role === segment.role) current[current.length - 1] = { ...last, text: last.text + segment.text };
    else current.push(segment);
    used += textWidth(segment.text);
  };
  const breakLine = (): void => {
    lines.push(current);
    [current, used] = [[...spaces(indent)], indent];
  };
  for (const { gap, letters } of wordsOf(text)) {
    const fitsOwnLine = indent + lineWidth(letters) <= width;
    const needed = lineWidth(gap) + (fitsOwnLine ? lineWidth(letters) : 2);
    if (used + needed <= width) gap.forEach(put);
    else if (used > 0) breakLine();
    for (const { role, text: run } of letters) {
      for (const piece of fitsOwnLine ? [run] : glyphsOf(run)) {
        if (used > indent && used + textWidth(piece) > width) breakLine();
        put({ role, text: piece });
      }
    }
  }
  return [...lines, current];
}

/** A wrapped block, all of it `indent` cells in. */
export function indented(text: Line, width: number, indent: number): Line[] {
  return wrap(text, width - indent).map((each) => line(spaces(indent), each));
}

/** For the live area only, where a line must stay one line and is soon replaced. */
export function clipped(text: Line, width: number): Line {
  if (lineWidth(text) <= width) return text;
  let left = width - 1;
  const kept = text.flatMap(({ role, text: run }) => {
    const start = left > 0 ? startOf(run, left) : '';
    left -= textWidth(run);
    return styled(role, start);
  });
  return line(kept, styled('muted', '…'));
}
