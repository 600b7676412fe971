import {
  atomName,
  CONS,
  deref,
  isAtom,
  isStruct,
  NIL,
  Opaque,
  Real,
  splitList,
  Struct,
  Var,
  type Term,
} from '../term.js';
import type { Operators } from './operators.js';

export interface WriteOptions {
  /** Atoms get the quotes that they need to be read back. */
  readonly quoted?: boolean;
  /** In characters. The rest becomes `…`, and is never walked. */
  readonly most?: number;
  readonly operators?: Operators;
}

export function termText(whole: Term, options: WriteOptions = {}): string {
  const term = deref(whole);
  if (term instanceof Var) return '_';
  if (isAtom(term)) return atomName(term);
  if (term instanceof Opaque) return term.text;
  if (term instanceof Real) return String(term.value);
  if (isStruct(term, CONS, 2)) {
    const { items, tail } = splitList(term);
    return `[${items.map((item) => termText(item, options)).join(',')}${tail === NIL ? '' : `|${termText(tail)}`}]`;
  }
  return term instanceof Struct
    ? `${term.name}(${term.args.map((arg) => termText(arg, options)).join(',')})`
    : String(term);
}
