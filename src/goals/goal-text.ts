import type { Goals } from '../fleet/index.js';
import { logicTextOf } from '../language/constraints/goal-text.js';
import type { LogicText } from '../logic/index.js';

/** Where each character stands in a YAML scalar, past its quotes, escapes and indentation. */
function offsetsIn(source: string, text: string): number[] | undefined {
  const offsets: number[] = [];
  let at = /^(?:[|>].*\n|['"])?/.exec(source)![0].length;
  for (const character of text.split('')) {
    if (/\S/.test(character)) at = source.indexOf(character, at);
    if (at < 0) return undefined;
    offsets.push(/\S/.test(character) ? at++ : at);
  }
  return [...offsets, at];
}

/** So that an error points into the string, in any format. */
export function textOfGoal({ text, origin }: Goals['goals'][number]): LogicText {
  if (!origin) return { text };
  const { file } = origin;
  const offsets = /\.ya?ml$/i.test(file.path) && offsetsIn(file.text.slice(origin.start, origin.end), text);
  if (!offsets) return logicTextOf(text, origin);
  const placeOf = (offset: number): number => origin.start + offsets[Math.min(offset, text.length)]!;
  return {
    text,
    locate: (start, end) => ({ file, start: placeOf(start), end: Math.max(placeOf(start), placeOf(end - 1)) + 1 }),
  };
}
