import type { Span } from '../diagnostics/index.js';
import type { VarAttribute } from './attribute.js';

/** The empty list. It is not the atom `'[]'`, since any text must survive a trip through the engine. */
export const NIL = Symbol('[]');
export const CONS = '.';
/** The name of an array, and that of the term which `Array[I, J]` is read as. */
export const [ARRAY, SUBSCRIPT] = ['[]', 'subscript'] as const;

/** The only symbol is NIL. For the same reason as that, the booleans differ from `'true'` and `'false'`. */
export type Atom = string | boolean | symbol;
/** A `number` is a safe integer, and a `bigint` any other integer. */
export type Numeric = number | bigint | Real;
export type Atomic = Atom | Numeric | Opaque;
export type Term = Atomic | Var | Struct;

let variablesMade = 0;

/** Every variable made from now on has an id from this one up. */
export const nextVariableId = (): number => variablesMade;

export class Var {
  readonly id = variablesMade++;
  /** Only a Store binds it. */
  value: Term | undefined = undefined;
  attributes: readonly VarAttribute[] | undefined = undefined;
  /** Some compound term may hold it. Until then, binding it needs no occurs check. */
  enclosed = false;
  /** It stands for something of the host language, so it is no loop's own. */
  external = false;
}

export class Real {
  constructor(readonly value: number) {}
}

/** A value of the host language. It unifies only with itself. */
export class Opaque<Payload = unknown> {
  readonly id = variablesMade++;

  constructor(
    readonly payload: Payload,
    /** For messages. */
    readonly text: string,
  ) {}
}

/** Where a compound term was written, and each of its arguments. */
export interface Place extends Span {
  readonly parts: readonly Span[];
}

/** It has at least one argument. */
export class Struct {
  /** No variable is in it, bound or not, so walks can skip it. */
  readonly ground: boolean;

  constructor(
    readonly name: string,
    readonly args: readonly Term[],
    readonly place?: Place | undefined,
  ) {
    let ground = true;
    for (const arg of args) {
      if (typeof arg !== 'object') continue;
      if (arg instanceof Struct ? !arg.ground : arg instanceof Var) ground = false;
      for (let at: Term | undefined = arg; at instanceof Var; at = at.value) at.enclosed = true;
    }
    this.ground = ground;
  }
}

/** A term past any bound variables. */
export function deref(term: Term): Term {
  while (term instanceof Var && term.value !== undefined) term = term.value;
  return term;
}

export function struct(name: string, ...args: Term[]): Struct {
  return new Struct(name, args);
}

export function isStruct<Name extends string>(
  term: Term,
  name: Name,
  arity: number,
): term is Struct & { readonly name: Name } {
  return term instanceof Struct && term.name === name && term.args.length === arity;
}

/** Of its first cell only. */
export function isList(term: Term): boolean {
  return term === NIL || isStruct(term, CONS, 2);
}

export function isAtom(term: Term): term is Atom {
  return typeof term === 'string' || typeof term === 'boolean' || term === NIL;
}

export function atomName(atom: Atom): string {
  return atom === NIL ? '[]' : String(atom);
}

export function isInteger(term: Term): term is number | bigint {
  return typeof term === 'number' || typeof term === 'bigint';
}

export function isNumeric(term: Term): term is Numeric {
  return isInteger(term) || term instanceof Real;
}

/** The one form of an integer. */
export function integerOf(value: bigint): number | bigint {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : value;
}

export function listOf(items: readonly Term[], tail: Term = NIL): Term {
  return items.reduceRight<Term>((rest, item) => new Struct(CONS, [deref(item), rest]), tail);
}

/** The items, past bound variables, and what follows them: NIL, if it is a whole list. */
export function splitList(list: Term): { items: Term[]; tail: Term } {
  const items: Term[] = [];
  let tail = deref(list);
  for (; isStruct(tail, CONS, 2); tail = deref(tail.args[1]!)) items.push(deref(tail.args[0]!));
  return { items, tail };
}

export interface Budget {
  spend(steps: number): void;
}

/**
 * The operands of nested uses of one infix operator, from left to right, each with the place where it was written.
 * A term that a goal has built needs a `budget`: if it shares its halves, it has more operands than memory holds.
 */
export function operandsOf(
  name: string,
  whole: Term,
  span?: Span,
  budget?: Budget,
): { term: Term; span: Span | undefined }[] {
  const operands = [];
  const waiting = [{ term: whole, span }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    budget?.spend(1);
    const term = deref(next.term);
    if (!isStruct(term, name, 2)) operands.push({ term, span: next.span });
    else for (const side of [1, 0]) waiting.push({ term: term.args[side]!, span: term.place?.parts[side] });
  }
  return operands;
}
