// Values as JSON, so that an effect outlives the description that it was worked out in.
import type { Span } from '../../diagnostics/index.js';
import { valueText } from '../print/text.js';
import { shortestNumber } from '../print/numbers.js';
import { callOf } from '../syntax/define.js';
import { ANONYMOUS, Component, declare, HIDDEN, isAnonymous, namesOf, NO_TAGS } from '../tree/component.js';
import type { Attribute } from '../tree/component.js';
import type { Expression, Step } from '../tree/expression.js';
import { is, type Numeric, type Outcome } from '../tree/value.js';

/**
 * An object is `{ link: NAMES }` for a component of the description, or `{ attributes, hidden? }` for one of its own.
 * `{ text }` stands for what cannot be stored, and can only be compared.
 */
export type Stored = null | boolean | number | string | readonly Stored[] | { readonly [key: string]: Stored };

export interface Storing {
  /** Whether a component is part of the value, and not just linked to. */
  readonly owns: (component: Component) => boolean;
  readonly valueOf: (attribute: Attribute) => Outcome | undefined;
  readonly otherwise: (text: string) => Stored;
}

export function store(value: Outcome | undefined, how: Storing): Stored {
  if (value === undefined || is('failed', value) || is('unknown', value)) return how.otherwise('no value');
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : how.otherwise(`${value}L`);
  if (typeof value !== 'object' || value === null) return value;
  switch (value.kind) {
    case 'Float':
    case 'Double':
      return shortestNumber(value);
    case 'vector':
      return value.items.map((item) => store(item.value, how));
    case 'component':
      return how.owns(value) ? storeAttributes(value, how) : { link: namesOf(value) };
    default:
      return how.otherwise(valueText(value));
  }
}

function storeAttributes({ attributes }: Component, how: Storing): Stored {
  const own = attributes.filter(({ tags }) => !tags.includes(INPUT_TAG));
  const odd = own.find(({ declared, tags }) => isAnonymous(declared) || tags.some((tag) => tag !== 'sfTemp'));
  if (odd) return how.otherwise('a component with a tagged or an anonymous attribute');
  const hidden = own.filter(({ tags }) => tags.length > 0).map(({ key }) => key);
  const values = Object.fromEntries(own.map((attribute) => [attribute.key, store(how.valueOf(attribute), how)]));
  return { attributes: values, ...(hidden.length > 0 && { hidden }) };
}

/** Marks an attribute that is no part of the description, and gives a value from outside. */
export const INPUT_TAG = `${HIDDEN}input`;

function numberOf(value: number): Numeric {
  if (!Number.isSafeInteger(value)) return { kind: 'Double', value };
  return value === (value | 0) ? value : BigInt(value);
}

const isList = (stored: Stored | undefined): stored is readonly Stored[] => Array.isArray(stored);

/** What to write for an attribute of `owner`, for it to have this value. */
export function restore(stored: Stored, owner: Component, name: string, span: Span): Expression {
  if (typeof stored === 'number') return numberOf(stored);
  if (typeof stored !== 'object' || stored === null) return stored;
  const inner = new Component(owner, name, span);
  inner.expanded = true;
  if (isList(stored)) {
    inner.operands = true;
    stored.forEach((item, index) =>
      inner.add(declare(ANONYMOUS, span, span, `${HIDDEN}${index}`), restore(item, inner, ANONYMOUS, span)),
    );
    return callOf('[', inner);
  }
  const { link, attributes, hidden } = stored;
  if (isList(link)) {
    const names = link.map((each): Step => ({ ...span, kind: 'HERE', name: typeof each === 'string' ? each : '' }));
    return { kind: 'link', mode: 'eager', steps: [{ ...span, kind: 'ROOT', name: '' }, ...names], fallback: undefined };
  }
  for (const [key, value] of Object.entries<Stored>(typeof attributes === 'object' ? (attributes ?? {}) : {})) {
    const tags = isList(hidden) && hidden.includes(key) ? ['sfTemp'] : NO_TAGS;
    inner.add(declare(key, span, { ...span }), restore(value, inner, key, span), tags);
  }
  return inner;
}
