import type { Span } from '../../diagnostics/index.js';
import type { Component } from './component.js';
import type { Constant } from './value.js';

/** What is written after an attribute's name. */
export type Expression = Constant | Component | Link | Call | Tbd | Variable;

/** `LAZY` is kept for run time and makes its users lazy too; `DATA` is kept as an inert value. */
export type Mode = 'eager' | 'LAZY' | 'DATA';

export const BARE_STEPS = ['ROOT', 'PARENT', 'THIS', 'PROCESS'] as const;
export const NAMED_STEPS = [
  'ATTRIB',
  'HERE',
  'HOST',
  'CONSTANT',
  'PROPERTY',
  'IPROPERTY',
  'ENVPROPERTY',
  'IENVPROPERTY',
] as const;

export interface Step extends Span {
  /** A bare `word` is `ATTRIB` as the first step and `HERE` after it. */
  readonly kind: 'word' | (typeof BARE_STEPS)[number] | (typeof NAMED_STEPS)[number];
  /** Empty for a step that takes none. */
  readonly name: string;
}

export interface Link {
  readonly kind: 'link';
  readonly mode: Mode;
  readonly steps: readonly Step[];
  /** What an `OPTIONAL` link gives when its path fails; undefined for any other link. */
  readonly fallback: Expression | undefined;
}

/** An operation, `IF`, `SWITCH`, vector, `APPLY` or `ASSERT`. A component that extends a function is a call too. */
export interface Call {
  readonly kind: 'call';
  readonly mode: Mode;
  /** The sign or keyword that it was written with. */
  readonly form: string;
  /** Holds the arguments, and is their scope. */
  readonly body: Component;
  /** It holds no component, so copies share it, and its scope is made only when it is evaluated. */
  readonly shared: boolean;
  /** It is an operation in which no link can tell its scope from the component around it. */
  readonly scopeless: boolean;
}

export interface Tbd {
  readonly kind: 'tbd';
}

export interface Variable {
  readonly kind: 'variable';
  readonly range: Written | undefined;
  readonly fallback: Written | undefined;
}

export interface Written {
  readonly expression: Expression;
  readonly span: Span;
}

/** The link that `name` would be, written at `span`. */
export function linkTo(name: string, { file, start, end }: Span, kind: Step['kind'] = 'word'): Link {
  return { kind: 'link', mode: 'eager', steps: [{ kind, name, file, start, end }], fallback: undefined };
}

export function isConstant(expression: Expression): expression is Constant {
  if (typeof expression !== 'object' || expression === null) return true;
  const { kind } = expression;
  return kind === 'vector' || kind === 'Float' || kind === 'Double' || kind === 'binary';
}

/** The component that expansion and placement must look into. */
export function bodyOf(expression: Expression): Component | undefined {
  if (typeof expression !== 'object' || expression === null) return undefined;
  if (expression.kind === 'component') return expression;
  return expression.kind === 'call' && !expression.shared ? expression.body : undefined;
}
