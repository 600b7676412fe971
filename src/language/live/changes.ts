// Values that take the place of what is written, before any link is followed.
import { counterpartsOf } from '../expand/place.js';
import { Attribute, declare, namesOf, NO_TAGS, type Component } from '../tree/component.js';
import { bodyOf, type Expression } from '../tree/expression.js';
import { is } from '../tree/value.js';
import { restore, type Stored } from './stored.js';

export interface Change {
  /** From the top of the file to the attribute itself. */
  readonly path: readonly string[];
  /** Null removes the attribute. */
  readonly value: Stored;
}

class Branch {
  readonly values = new Map<string, Stored>();
  readonly branches = new Map<string, Branch>();
}

export class Changes {
  readonly #root = new Branch();

  /** The components that `places` lead to must be there, whether or not anything in them is changed. */
  constructor(
    changes: readonly Change[],
    readonly places: readonly Change['path'][],
  ) {
    for (const { path, value } of changes) {
      let at = this.#root;
      for (const name of path.slice(0, -1)) {
        const next = at.branches.get(name) ?? new Branch();
        at.branches.set(name, next);
        at = next;
      }
      at.values.set(path.at(-1) ?? '', value);
    }
  }

  /** For the whole description once it is expanded, and then for each copy that a function makes. */
  applyTo(component: Component): void {
    const branch = namesOf(component).reduce<Branch | undefined>((at, name) => at?.branches.get(name), this.#root);
    if (branch) apply(branch, component);
  }
}

function apply(branch: Branch, component: Component): void {
  // Whichever of its components an `IF` gives goes by the name of the `IF`.
  if (component.operands) {
    for (const { written } of component.attributes) applyInside(branch, written);
    return;
  }
  for (const [key, value] of branch.values) put(component, key, value);
  for (const { key, written } of component.attributes) applyInside(branch.branches.get(key), written);
}

function applyInside(branch: Branch | undefined, written: Expression): void {
  const body = bodyOf(written);
  if (branch && body) apply(branch, body);
}

function put(component: Component, key: string, value: Stored): void {
  const old = component.find(key);
  const { nameSpan, valueSpan } = old?.declared ?? declare(key, component.span);
  // Spans of its own tell it from the attribute that numbered members share.
  const declared = declare(key, { ...nameSpan }, { ...valueSpan });
  for (const owner of [component, ...counterpartsOf(component)]) {
    if (value === null) {
      owner.setAttributes(owner.attributes.filter((attribute) => attribute.key !== key));
      continue;
    }
    // JSON forgets that 2.0 is no Integer, which would change a division.
    const wasDecimal = typeof value === 'number' && (is('Float', old?.written) || is('Double', old?.written));
    const written = wasDecimal ? ({ kind: 'Double', value } as const) : restore(value, owner, key, declared.valueSpan);
    owner.put(new Attribute(owner, declared, old?.tags ?? NO_TAGS, written));
  }
}
