import { counted } from '../../diagnostics/index.js';
import { domainError, Halted, instantiationError, shown, standardError, typeError } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import type { Natives } from '../machine/database.js';
import type { Engine } from '../machine/engine.js';
import type { Native } from '../machine/procedure.js';
import { numberOf } from '../syntax/tokens.js';
import { termText } from '../syntax/writer.js';
import { atomName, isAtom, isNumeric, NIL, struct, Var, type Term } from '../term.js';
import { checkItemCount, countFrom, itemsOf, makeList, walkList } from './arguments.js';
import { integers, tryEach } from './search.js';

const CHARACTERS_PER_STEP = 16;
const LAST_CODE_POINT = 0x10ffff;

export function checkTextLength(length: number): void {
  if (length <= LOGIC_LIMITS.characters) return;
  const message = `this text would pass the limit of ${counted(LOGIC_LIMITS.characters, 'character')}`;
  throw new Halted(message, 'look for a text or a term that grows for ever');
}

export function textFrom(engine: Engine, term: Term): string {
  if (!isAtom(term) && !isNumeric(term)) throw typeError('atomic', 'a text or a number', term);
  const text = isAtom(term) ? atomName(term) : termText(term);
  engine.spend(isAtom(term) ? Math.ceil(text.length / CHARACTERS_PER_STEP) : text.length + 8);
  return text;
}

/** A number or a boolean that is given already matches by its text. */
function unifyText(engine: Engine, term: Term, text: string): boolean {
  checkTextLength(text.length);
  return isAtom(term) || isNumeric(term) ? textFrom(engine, term) === text : engine.unify(term, text);
}

/** A text that can be measured and cut by code points. */
function pointsOf(engine: Engine, text: string): { length: number; slice: (from: number, to?: number) => string } {
  if (!/[\ud800-\udbff]/.test(text)) return text;
  engine.spend(text.length);
  const points = Array.from(text);
  return { length: points.length, slice: (from, to) => points.slice(from, to).join('') };
}

function joined(engine: Engine, parts: readonly Term[], separator = ''): string {
  let length = -separator.length;
  const texts = parts.map((part) => {
    const text = textFrom(engine, part);
    checkTextLength((length += separator.length + text.length));
    return text;
  });
  engine.spend(Math.ceil((parts.length * separator.length) / CHARACTERS_PER_STEP));
  return texts.join(separator);
}

/** `item` is a character or its code. */
function characterOf(item: Term): string {
  if (typeof item === 'number' && item >= 0 && item <= LAST_CODE_POINT) return String.fromCodePoint(item);
  if (typeof item === 'string' && /^.$/su.test(item)) return item;
  throw typeError('character', 'a character or its code', item);
}

export function spelled(engine: Engine, list: Term): string {
  const items = itemsOf(engine, list);
  engine.spend(items.length);
  return items.map(characterOf).join('');
}

function spelling(itemOf: (character: string) => Term, termOf: (text: string) => Term): Native {
  return (engine, [term, list]) => {
    if (term instanceof Var) return engine.unify(term, termOf(spelled(engine, list!)));
    const text = textFrom(engine, term!);
    checkItemCount(text.length);
    return engine.unify(list!, makeList(engine, Array.from(text, itemOf)));
  };
}

const same = (text: string): string => text;
const codeOf = (character: string): number => character.codePointAt(0)!;

function numberIn(text: string): Term {
  const number = numberOf(text.trimStart());
  if (number !== undefined) return number;
  throw standardError(
    struct('syntax_error', 'illegal_number'),
    `${shown(text)} is no number`,
    'test it with `atom_number/2`',
  );
}

function textAndNumber(engine: Engine, text: Term, number: Term, tidy = same): boolean {
  if (text instanceof Var) {
    if (!isNumeric(number)) throw typeError('number', 'a number', number);
    return engine.unify(text, textFrom(engine, number));
  }
  const digits = tidy(textFrom(engine, text));
  engine.spend(digits.length);
  const value = numberOf(digits);
  return value !== undefined && engine.unify(number, value);
}

const concatenation: Native = (engine, args) => {
  const [left, right, whole] = args as [Term, Term, Term];
  if (!(left instanceof Var || right instanceof Var)) return unifyText(engine, whole, joined(engine, [left, right]));
  const points = pointsOf(engine, textFrom(engine, whole));
  const splitAt = (at: number): boolean =>
    unifyText(engine, left, points.slice(0, at)) && unifyText(engine, right, points.slice(at));
  if (!(left instanceof Var)) return splitAt(lengthOf(engine, left));
  if (!(right instanceof Var)) return splitAt(Math.max(0, points.length - lengthOf(engine, right)));
  return tryEach(engine, integers(0, points.length), splitAt);
};

const lengthOf = (engine: Engine, term: Term): number => pointsOf(engine, textFrom(engine, term)).length;

const subAtom: Native = (engine, args) => {
  const [whole, before, length, after, part] = args as [Term, Term, Term, Term, Term];
  const points = pointsOf(engine, textFrom(engine, whole));
  const [start, given, rest] = [before, length, after].map((each) =>
    each instanceof Var ? undefined : countFrom(each),
  );
  const wanted = part instanceof Var ? undefined : textFrom(engine, part);
  const size = wanted === undefined ? given : pointsOf(engine, wanted).length;
  const only = start ?? (size === undefined || rest === undefined ? undefined : points.length - size - rest);
  function* pieces(): Generator<[number, number, string]> {
    for (const from of integers(Math.max(0, only ?? 0), Math.min(only ?? Infinity, points.length))) {
      const most = points.length - from;
      const fixed = size ?? (rest === undefined ? undefined : most - rest);
      for (const count of integers(Math.max(0, fixed ?? 0), Math.min(fixed ?? most, most))) {
        engine.spend(2 + Math.floor(count / CHARACTERS_PER_STEP));
        const text = points.slice(from, from + count);
        if (wanted === undefined || text === wanted) yield [from, count, text];
      }
    }
  }
  return tryEach(
    engine,
    pieces(),
    ([from, count, text]) =>
      engine.unify(before, from) &&
      engine.unify(length, count) &&
      engine.unify(after, points.length - from - count) &&
      unifyText(engine, part, text),
  );
};

const joinOrSplit: Native = (engine, args) => {
  const [list, separator, whole] = args as [Term, Term, Term];
  const between = textFrom(engine, separator);
  const { items, tail } = walkList(engine, list);
  if (!(tail instanceof Var) && !items.some((item) => item instanceof Var))
    return unifyText(engine, whole, joined(engine, tail === NIL ? items : itemsOf(engine, list), between));
  if (whole instanceof Var) throw instantiationError('give the parts or the whole text first');
  if (between === '') throw domainError('non_empty_atom', 'a separator to split at', separator);
  return engine.unify(list, makeList(engine, textFrom(engine, whole).split(between, LOGIC_LIMITS.items + 1)));
};

const splitString: Native = (engine, [whole, separators, padding, list]) => {
  const [splits, pads] = [new Set(textFrom(engine, separators!)), new Set(textFrom(engine, padding!))];
  const text = textFrom(engine, whole!);
  engine.spend(text.length);
  const fields: string[][] = [[]];
  for (const character of text)
    if (splits.has(character)) checkItemCount(fields.push([]));
    else fields.at(-1)!.push(character);
  const isKept = (character: string): boolean => !pads.has(character);
  const trimmed = fields.map((field) => field.slice(field.findIndex(isKept), field.findLastIndex(isKept) + 1).join(''));
  return engine.unify(list!, makeList(engine, trimmed));
};

const converting =
  (convert: (text: string) => string): Native =>
  (engine, [from, to]) =>
    unifyText(engine, to!, convert(textFrom(engine, from!)));

const textLength: Native = (engine, [text, length]) => engine.unify(length!, lengthOf(engine, text!));
const concatAll: Native = (engine, [list, whole]) => unifyText(engine, whole!, joined(engine, itemsOf(engine, list!)));

export const ATOMS: Natives = {
  'atom_length/2': textLength,
  'string_length/2': textLength,
  'atom_concat/3': concatenation,
  'string_concat/3': concatenation,
  'concat_atoms/3': concatenation,
  'concat_strings/3': concatenation,
  'atomic_list_concat/2': concatAll,
  'concat_atom/2': concatAll,
  'concat_string/2': concatAll,
  'atomic_list_concat/3': joinOrSplit,
  'sub_atom/5': subAtom,
  'sub_string/5': subAtom,
  'join_string/3': joinOrSplit,
  'split_string/4': splitString,
  'atom_chars/2': spelling(same, same),
  'string_chars/2': spelling(same, same),
  'string_codes/2': spelling(codeOf, same),
  'number_chars/2': spelling(same, numberIn),
  'atom_codes/2': spelling(codeOf, same),
  'number_codes/2': spelling(codeOf, numberIn),
  'char_code/2': (engine, [character, code]) =>
    character instanceof Var
      ? engine.unify(character, characterOf(countFrom(code!)))
      : engine.unify(code!, codeOf(characterOf(textFrom(engine, character!)))),
  'atom_number/2': (engine, [text, number]) => textAndNumber(engine, text!, number!),
  'number_string/2': (engine, [number, text]) => textAndNumber(engine, text!, number!, (each) => each.trim()),
  'atom_string/2': (engine, args) => converting(same)(engine, args[0] instanceof Var ? args.toReversed() : args),
  'upcase_atom/2': converting((text) => text.toUpperCase()),
  'downcase_atom/2': converting((text) => text.toLowerCase()),
};
