import { append } from '../../collections/index.js';
import type { Problem, Span } from '../../diagnostics/index.js';
import { checkNesting } from '../limits.js';
import { ANONYMOUS, Attribute, Component, declare, NO_TAGS } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import { numberings } from '../tree/numberings.js';
import { addOperand, define, operandScope, vectorFrom } from './define.js';
import type { Parsing } from './parsing.js';

/** A value from a file of another format. */
export interface DataItem {
  readonly span: Span;
  readonly value:
    | null
    | boolean
    | number
    | string
    | { readonly items: readonly DataItem[] }
    | { readonly attributes: readonly DataAttribute[] };
}

export interface DataAttribute extends DataItem {
  readonly name: string;
  readonly nameSpan: Span;
  readonly tags?: readonly string[];
  readonly members?: NumberedMembers | undefined;
}

/** An attribute `n` may stand for `n0`, `n1` and so on, which paths can name too. */
export interface NumberedMembers {
  readonly count: number;
  readonly each: DataItem;
}

export interface IncludedData {
  readonly attributes: readonly DataAttribute[];
  readonly problems: readonly Problem[];
}

function numberOf(value: number): Expression {
  if (value === (value | 0)) return value | 0;
  if (Number.isSafeInteger(value)) return BigInt(value);
  return Number.isFinite(value) ? { kind: 'Double', value } : String(value);
}

function expressionOf(parsing: Parsing, item: DataItem, owner: Component, name: string, span: Span): Expression {
  const { value } = item;
  parsing.budget.spend(1, span);
  if (typeof value === 'number') return numberOf(value);
  if (typeof value !== 'object' || value === null) return value;
  checkNesting(++parsing.depth, span);
  const body = 'items' in value ? operandScope(owner, name, span) : new Component(owner, name, span);
  if ('attributes' in value) defineData(parsing, value.attributes, body);
  else {
    for (const inner of value.items)
      addOperand(parsing, body, expressionOf(parsing, inner, body, ANONYMOUS, inner.span), inner.span);
  }
  parsing.depth--;
  return 'items' in value ? vectorFrom(body) : body;
}

export function defineData(parsing: Parsing, attributes: readonly DataAttribute[], into: Component): void {
  for (const attribute of attributes) {
    const { name, nameSpan, span, tags = NO_TAGS, members } = attribute;
    const plain = { name, key: name, nameSpan, valueSpan: span, target: undefined, home: into, imported: true };
    const declared = members ? { ...plain, memberNames: [] } : plain;
    const defined = new Attribute(into, declared, tags, expressionOf(parsing, attribute, into, name, nameSpan));
    define(parsing, defined);
    if (members) parsing.numbered.push({ attribute: defined, members });
  }
}

/** Only members that some path names are made, since a count may be large. They are temporary: the result is as it was. */
export function defineNumberedMembers(parsing: Parsing): void {
  if (parsing.numbered.length === 0) return;
  const indices = new Map<string, number[]>();
  for (const name of parsing.words.inPaths()) {
    for (const { prefix, index } of numberings(name)) append(indices, prefix, index);
  }
  for (const { attribute, members } of parsing.numbered) {
    const { owner, declared: whole } = attribute;
    for (const index of indices.get(whole.name) ?? []) {
      const name = `${whole.name}${index}`;
      if (index >= members.count || owner.has(name)) continue;
      const declared = { ...declare(name, whole.nameSpan), imported: true, memberOf: { whole, index } };
      owner.add(declared, expressionOf(parsing, members.each, owner, name, whole.nameSpan), ['sfTemp']);
      whole.memberNames?.push(name);
    }
  }
}
