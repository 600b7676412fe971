import type { Span } from '../../diagnostics/index.js';
import type { Members, Written } from '../data/locate.js';

/** Plain data, with the places of its parts. */
export interface Placed {
  readonly data: unknown;
  readonly members?: Members<Placed>;
}

export type Part = Written<Placed>;

export function scalar(data: unknown, span: Span): Part {
  return { node: { data }, key: undefined, value: span };
}

export function list(items: readonly Part[], span: Span): Part {
  const members = new Map(items.map((item, index) => [String(index), item]));
  return { node: { data: items.map(({ node }) => node.data), members }, key: undefined, value: span };
}

export function mapping(members: Members<Placed>, span: Span): Part {
  const data = Object.fromEntries(Array.from(members, ([key, { node }]) => [key, node.data]));
  return { node: { data, members }, key: undefined, value: span };
}

export function keyed(part: Part, key: Span): Part {
  return { ...part, key };
}
