import type { Note, Span } from '../../diagnostics/index.js';
import type { LogicText } from '../../logic/index.js';
import { readString } from '../syntax/literals.js';
import { translateUnicodeEscapes } from '../syntax/unicode-escapes.js';
import { isAnonymous, type Attribute, type Component } from '../tree/component.js';

export const GOAL_TAG = 'sfConstraint';
const CHARACTER = /\\(?:[0-3][0-7]{2}|[^])|[^]/g;
const SHOWN_OF_TEXT = 30;

/** Named strings are sorted by name, among the places that the anonymous ones leave. */
export function goalAttributesOf(component: Component): Attribute[] {
  const goals = component.attributes.filter(({ tags }) => tags.includes(GOAL_TAG));
  const named = goals.filter(({ declared }) => !isAnonymous(declared)).sort((a, b) => (a.key < b.key ? 1 : -1));
  return goals.map((goal) => (isAnonymous(goal.declared) ? goal : (named.pop() ?? goal)));
}

/** Where each character of `text` stands in the file, and its end. Undefined unless `origin` is its literal. */
function offsetsOf(text: string, { file, start, end }: Span): number[] | undefined {
  const { text: literal, offsets } = translateUnicodeEscapes(file.text.slice(start, end));
  const [opener, closer] = literal.startsWith('##') ? [2, '#'] : [1, '"'];
  const inside = literal.slice(opener, -1);
  if (!literal.endsWith(closer) || readString(inside, closer) !== text) return undefined;
  const places = [...Array.from(inside.matchAll(CHARACTER), ({ index }) => index), inside.length];
  return places.map((place) => start + (offsets?.[place + opener] ?? place + opener));
}

/** The place of a string that was computed, with the part of it that is meant. */
interface ComputedSpan extends Span {
  readonly column: number;
  readonly part: string;
}

/** The members of an Array all have the same strings. */
const texts = new WeakMap<Span, Required<LogicText>>();

/** A string value as the reader takes it, so that errors point into the literal. */
export function logicTextOf(text: string, origin: Span): Required<LogicText> {
  let known = texts.get(origin);
  if (known?.text !== text) texts.set(origin, (known = locatedText(text, origin)));
  return known;
}

function locatedText(text: string, origin: Span): Required<LogicText> {
  const { file } = origin;
  const offsets = offsetsOf(text, origin);
  const computed = (start: number, end: number): ComputedSpan => ({
    file,
    start: origin.start,
    end: origin.end,
    column: start + 1,
    part: text.slice(start, Math.min(end, start + SHOWN_OF_TEXT)),
  });
  return {
    text,
    locate: offsets
      ? (start, end) => ({ file, start: offsets[start] ?? origin.end, end: offsets[end] ?? origin.end })
      : computed,
  };
}

/** Says where in a computed string a span is, since the file cannot show that. */
export function notesOnComputed(span: Span): Note[] {
  if (!('column' in span)) return [];
  const { column, part } = span as ComputedSpan;
  return [{ message: `this is at column ${column} of the computed string${part && `, at \`${part}\``}` }];
}
