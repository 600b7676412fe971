import type { Span } from '../../diagnostics/index.js';
import type { Locate } from '../../fleet/index.js';
import { lazyLocate, type Members } from '../data/locate.js';

/** Plain data, with its place and those of its parts. */
export interface Part {
  readonly data: unknown;
  /** In a mapping. */
  readonly name: string | undefined;
  readonly key: Span | undefined;
  readonly value: Span | undefined;
  readonly members: readonly Part[] | undefined;
}

export interface NamedPart extends Part {
  readonly name: string;
}

export function scalar(data: unknown, span: Span): Part {
  return { data, name: undefined, key: undefined, value: span, members: undefined };
}

export function list(members: readonly Part[], span: Span): Part {
  return { data: members.map(({ data }) => data), name: undefined, key: undefined, value: span, members };
}

/** A name that is given twice keeps its first position, and takes the last value. */
export function mapping(members: readonly NamedPart[], span: Span): Part {
  const data: Record<string, unknown> = {};
  for (const member of members) {
    // Assigning to `__proto__` would otherwise set the prototype.
    if (member.name === '__proto__') Object.defineProperty(data, member.name, { enumerable: true, writable: true });
    data[member.name] = member.data;
  }
  // The copy has no spare room, which adds up over a large fleet.
  return { data, name: undefined, key: undefined, value: span, members: members.slice() };
}

export function named(name: string, { data, value, members }: Part, key?: Span): NamedPart {
  return { data, name, key, value, members };
}

export function locateIn(root: Part): Locate {
  return lazyLocate({ node: root, key: root.key, value: root.value }, ({ members = [] }) => {
    const found: Members<Part> = new Map();
    members.forEach((node, index) => found.set(node.name ?? String(index), { node, key: node.key, value: node.value }));
    return found;
  });
}
