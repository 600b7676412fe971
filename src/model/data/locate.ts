import type { Span } from '../../diagnostics/index.js';
import type { Locate } from '../../fleet/index.js';

/** A value as it stands in the source. */
export interface Written<Node> {
  readonly node: Node;
  /** An item of a list has no key. */
  readonly key: Span | undefined;
  readonly value: Span | undefined;
}

/** The members of a mapping by key, or of a list by index. */
export type Members<Node> = Map<string, Written<Node>>;

/** Asks for the members of a node only when a path leads through it, and only once. */
export function lazyLocate<Node>(root: Written<Node>, membersOf: (node: Node) => Members<Node>): Locate {
  const known = new Map<Node, Members<Node>>();
  const member = (node: Node, step: string): Written<Node> | undefined => {
    const members = known.get(node) ?? withComposedKeys(membersOf(node));
    known.set(node, members);
    return members.get(step);
  };
  return (path, part = 'value') => {
    let found = root;
    for (const step of path) {
      const next = member(found.node, String(step));
      if (!next) return found.key ?? found.value;
      found = next;
    }
    return found[part] ?? found.key ?? found.value;
  };
}

/** Paths hold names in NFC, however they were typed. */
function withComposedKeys<Node>(members: Members<Node>): Members<Node> {
  for (const [key, written] of members) {
    const composed = key.normalize();
    if (composed !== key && !members.has(composed)) members.set(composed, written);
  }
  return members;
}
