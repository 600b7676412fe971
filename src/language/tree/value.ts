import type { Span } from '../../diagnostics/index.js';
import type { Term } from '../../logic/index.js';
import type { Group } from '../constraints/group.js';
import type { Progress } from '../link/stage.js';
import type { Complaint } from '../report.js';
import type { Attribute, Component } from './component.js';
import type { Expression, Link } from './expression.js';
import type { Measure } from './measure.js';

export interface Decimal {
  readonly kind: 'Float' | 'Double';
  readonly value: number;
  /**
   * It comes from a reading, whose type must not depend on whether it happens to be whole. It divides without
   * rounding, equals any number of its size, and is an integer to goals and in text when it is whole.
   */
  readonly measured?: boolean;
}

/** A `number` is Java's Integer, and a `bigint` its Long. */
export type Numeric = number | bigint | Decimal;

export interface Binary {
  readonly kind: 'binary';
  /** In lower case. */
  readonly hex: string;
}

export interface Vector extends Measure {
  readonly kind: 'vector';
  readonly items: readonly Located[];
}

/** A lazy or `DATA` link or call, with all that is needed to evaluate it later. */
export interface Deferred {
  readonly kind: 'deferred';
  /** False for `DATA`. */
  readonly spreads: boolean;
  readonly expression: Expression;
  readonly scope: Component;
  /** Of a call that is lazy because one of these is. */
  readonly arguments?: Component | undefined;
}

/** A variable, or the result of a call that waits for one. None is left once the link phase has ended. */
export interface Unknown {
  readonly kind: 'unknown';
  readonly term: Term;
  readonly group: Group;
  /** The attribute that declares or computes it. */
  readonly source: Attribute;
  /** Of a call, once it is made; a term would forget whether a number was a Long. Written through the trail. */
  result?: Outcome | undefined;
}

export type Constant = null | boolean | string | Numeric | Binary | Vector;
export type Value = Constant | Component | Deferred | Unknown;

/** A value, and where it was written. */
export interface Located {
  readonly value: Value;
  readonly origin: Span;
}

/** An error as a value: `OPTIONAL` can drop it, and backtracking forgets it. It is reported if it reaches `sfConfig`. */
export interface Failed {
  readonly kind: 'failed';
  /** Undefined when it only follows from its causes, or from an error of an earlier phase. */
  readonly complaint: Complaint | undefined;
  readonly causes: readonly Failed[];
  /** If it stands for a value from outside that cannot be had now: which, and why. */
  readonly lacking?: string;
  /** `OPTIONAL` does not hide it. */
  readonly fatal: boolean;
  /** The attribute that its one cause has spread to, and the link by which it did. */
  readonly attribute?: Attribute;
  readonly link?: Link | undefined;
}

export type Outcome = Value | Failed;

type Tagged = Extract<Progress | Expression, { kind: string }>;

export function is<Kind extends Tagged['kind']>(
  kind: Kind,
  value: Progress | Expression | undefined,
): value is Extract<Tagged, { kind: Kind }> {
  return typeof value === 'object' && value !== null && value.kind === kind;
}

export function isLazy(value: Outcome | undefined): value is Deferred & { spreads: true } {
  return is('deferred', value) && value.spreads;
}

export function isNumeric(value: Value): value is Numeric {
  if (typeof value !== 'object') return typeof value === 'number' || typeof value === 'bigint';
  return value?.kind === 'Float' || value?.kind === 'Double';
}

export function isMeasured(value: Value): value is Decimal & { measured: true } {
  return typeof value === 'object' && value?.kind === 'Double' && value.measured === true;
}

/** A reading that is whole, as an integer. */
export function wholeOf(value: Value): number | undefined {
  return isMeasured(value) && Number.isSafeInteger(value.value) ? value.value + 0 : undefined;
}

/** For messages. */
export const TYPE_NAMES = {
  null: 'NULL',
  boolean: 'a boolean',
  string: 'a string',
  Integer: 'an Integer',
  Long: 'a Long',
  Float: 'a Float',
  Double: 'a Double',
  binary: 'binary data',
  vector: 'a vector',
  component: 'a component',
  deferred: 'a lazy or DATA link',
  unknown: 'a variable without a value',
};

export type TypeId = keyof typeof TYPE_NAMES;

export function typeOf(value: Value): TypeId {
  if (typeof value === 'object') return value?.kind ?? 'null';
  if (typeof value === 'number') return 'Integer';
  if (typeof value === 'bigint') return 'Long';
  return typeof value === 'string' ? 'string' : 'boolean';
}

export function typeName(value: Value): string {
  return TYPE_NAMES[typeOf(value)];
}
