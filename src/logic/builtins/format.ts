import { evaluate } from '../arithmetic.js';
import { quoted } from '../../diagnostics/index.js';
import { standardError, type Thrown } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import type { Engine } from '../machine/engine.js';
import { termText } from '../syntax/writer.js';
import { isAtom, NIL, Real, struct, type Term } from '../term.js';
import { integerFrom, walkList } from './arguments.js';
import { checkTextLength, spelled, textFrom } from './atoms.js';

export function written(engine: Engine, term: Term, inQuotes = false): string {
  const text = termText(term, { quoted: inQuotes, operators: engine.operators, most: LOGIC_LIMITS.characters });
  checkTextLength(text.length);
  engine.spend(text.length * 2);
  return text;
}

type Conversion = (engine: Engine, value: Term, places: number) => string;

const DEFAULT_PLACES = 6;

const CONVERSIONS: Readonly<Record<string, Conversion>> = {
  w: (engine, value) => written(engine, value),
  p: (engine, value) => written(engine, value, true),
  q: (engine, value) => written(engine, value, true),
  a: textFrom,
  d: (engine, value) => textFrom(engine, integerFrom(value)),
  s: (engine, value) => (isAtom(value) && value !== NIL ? textFrom(engine, value) : spelled(engine, value)),
  f: (engine, value, places) => (evaluate(engine, struct('float', value)) as Real).value.toFixed(places),
};

/** How one predicate spells its directives. */
interface Dialect {
  /** Its groups are named `letter`, `places` and `width`. It matches an unknown directive too, without a letter. */
  readonly directive: RegExp;
  /** What the letters that take no argument stand for. */
  readonly fixed: Readonly<Record<string, string>>;
  readonly known: string;
}

export const TILDES: Dialect = {
  directive: /~(?:(?:(?<places>\d\d?)(?=f))?(?<letter>[wpqadsfn~])|\d*.?)/gsu,
  fixed: { n: '\n', '~': '~' },
  known: '~w ~p ~q ~a ~d ~s ~2f ~n ~~',
};

export const PERCENTS: Dialect = {
  directive: /%(?:(?<width>-?[1-9]\d?)?(?:\.(?<places>\d\d?)(?=f))?(?<letter>[wpqadsfnb%])|[-.\d]*.?)/gsu,
  fixed: { n: '\n', b: '', '%': '%' },
  known: '%w %p %q %a %d %s %5d %.2f %n %b %%',
};

const formatError = (message: string, hint: string): Thrown => standardError(struct('format', message), message, hint);

/** `given` is a list of values, or one value that is no list. */
export function formatted(engine: Engine, { directive, fixed, known }: Dialect, template: Term, given: Term): string {
  const { items, tail } = walkList(engine, given);
  const values = tail === NIL ? items : [given];
  const mismatch = (more: string): Thrown =>
    formatError(`this format has ${more} directives than values`, 'give a list with one value for each directive');
  const source = textFrom(engine, template);
  let [text, from, used] = ['', 0, 0];
  for (const { 0: whole, index, groups } of source.matchAll(directive)) {
    const { letter, places, width } = groups!;
    if (letter === undefined) throw formatError(`unknown directive ${quoted(whole)}`, `write one of ${quoted(known)}`);
    let piece = fixed[letter];
    if (piece === undefined && used === values.length) throw mismatch('more');
    piece ??= CONVERSIONS[letter]!(engine, values[used++]!, Number(places ?? DEFAULT_PLACES));
    const columns = Number(width ?? 0);
    text += source.slice(from, index) + (columns < 0 ? piece.padEnd(-columns) : piece.padStart(columns));
    from = index + whole.length;
    engine.spend(8);
    checkTextLength(text.length);
  }
  if (used < values.length) throw mismatch('fewer');
  text += source.slice(from);
  checkTextLength(text.length);
  return text;
}
