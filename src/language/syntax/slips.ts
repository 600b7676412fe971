import {
  didYouMean,
  quoted,
  warning,
  type Note,
  type Problem,
  type ProblemDetails,
  type Span,
} from '../../diagnostics/index.js';
import type { Attribute } from '../tree/component.js';
import { is } from '../tree/value.js';
import { KEYWORDS, OPERATORS, type Token } from './tokens.js';

const TAGS = [
  ...['sfFinal', 'sfOverride', 'sfTemp', 'sfLocal', 'sfIgnoreLink'],
  ...[
    'sfConstraint',
    'sfConstraintAutoVar',
    'sfConstraintUserVar',
    'sfReturn',
    'sfGuard',
    'sfEffects',
    'sfExtent',
    'sfGenerator',
  ],
  ...['sfSource', 'sfPrefix', 'sfPath', 'sfContext', 'sfPred', 'sfUpdate', 'sfTag', 'sfCard', 'sfProp'],
];
const OPERATOR_WORDS = new Map(Object.entries({ and: '&&', or: '||', xor: 'x|', mod: '%' }));

export function misspeltTag(tag: string, span: Span): Problem | undefined {
  const hint = TAGS.includes(tag) ? undefined : didYouMean(tag, TAGS);
  return hint === undefined ? undefined : warning(`the tag ${quoted(tag)} has no effect`, { span, hint });
}

/** `memory 4GiB;` is valid, and means `memory 4; GiB NULL;`. */
export function nameTouchingNumber(name: string, span: Span): Problem {
  return warning(`${quoted(name)} is read as an attribute, not as part of the number`, {
    span,
    hint: 'write plain digits, or put the whole value in double quotes',
  });
}

function adviseOnName(found: Token): string | undefined {
  if (OPERATORS.has(found)) return `an operation needs brackets: ${quoted(`(a ${found} b)`)}`;
  if (found === ',') return 'attributes are separated by `;`, and a vector is written `[a, b]`';
  if (found === 'extends') return 'write a name before it';
  return KEYWORDS.has(found) ? `a keyword can be a name only in quotes: "${found}"` : undefined;
}

/** A `;` is optional, so the slip is often in the attribute before, if that had none. */
export function explainMissingName(found: Token, unended: Attribute | undefined): ProblemDetails {
  const hint = adviseOnName(found);
  if (!unended || (hint !== undefined && found !== 'extends')) return { hint };
  const { written, declared } = unended;
  const { file, start, end } = declared.valueSpan;
  if (is('component', written)) return { hint };
  const notes = [{ message: `this was read as the value of ${quoted(declared.name)}`, span: declared.valueSpan }];
  const text = file.text.slice(start, end);
  if (is('link', written) && text.includes('://'))
    return { notes, hint: '`//` starts a comment; text needs double quotes' };
  return { notes, hint: didYouMean(text, ['extends']) ?? 'end each attribute with `;`, and put text in double quotes' };
}

/** For what follows an operand in brackets, but is neither an operator nor `)`. */
export function adviseOnOperator(found: Token, text: string): string {
  const sign = OPERATOR_WORDS.get(text.toLowerCase());
  if (sign !== undefined) return `write ${quoted(sign)}`;
  if (found === 'number' && text.startsWith('-')) return 'an operator needs a blank on each side: `(a - 1)`';
  return found === 'word' || found === 'number' || found === 'string'
    ? 'put an operator between the values, with a blank on each side'
    : 'add the `)` that is missing';
}

function indentOfLine(text: string, offset: number): string {
  const lineStart = text.lastIndexOf('\n', offset) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, offset))?.[0] ?? '';
}

/** Braces pair up wrongly after one that is missing or extra. The indentation tells where that began. */
export function misalignedBraces(opener: Span, closer: Span): Note | undefined {
  const { text } = closer.file;
  let before = closer.start - 1;
  while (text[before] === ' ' || text[before] === '\t') before--;
  if (text[before] !== '\n' || text.slice(before + 1, closer.start) === indentOfLine(text, opener.start))
    return undefined;
  return { message: 'this `{` is the first whose `}` is indented differently', span: opener };
}
