import { entriesOf, is, isCall } from '../../language/index.js';
import type { Attribute, Component, ResolvedAttribute, Value } from '../../language/index.js';
import { DATA_KEYS, ENTRY_KINDS, kindOf } from './kinds.js';

/** The component in which this one is written, past any `IF` or vector that it stands in. */
function writtenIn(component: Component): Component | undefined {
  let { parent } = component;
  while (parent && isCall(parent)) parent = parent.parent;
  return parent;
}

function mayHoldMember({ value, declared }: Attribute): boolean {
  return is('component', value) && !DATA_KEYS.has(declared.name);
}

/**
 * Visits every component within `start` once, in the order of writing. A group holds
 * what it links to. A VM, host or rule holds only what is written in it, because its links are mere mentions.
 */
export function walkMembers(
  start: Component,
  visit: (component: Component) => void,
  valueOf: (attribute: ResolvedAttribute) => Value | undefined,
): void {
  const seen = new Set<Value>([start]);
  const waiting: { value: Value | undefined; within: Component | undefined }[] = [];
  const enter = (component: Component, mentionsOnly: boolean): void => {
    const isEntry = ENTRY_KINDS.has(kindOf(component));
    if (isEntry && !component.attributes.some(mayHoldMember)) return;
    const within = isEntry || mentionsOnly ? component : undefined;
    for (const holder of entriesOf(component).reverse()) {
      if (typeof holder.value !== 'object' || (isEntry && DATA_KEYS.has(holder.declared.name))) continue;
      waiting.push({ value: within ? holder.value : valueOf(holder), within });
    }
  };

  enter(start, false);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { value, within } = next;
    if (is('vector', value) && !seen.has(value)) {
      // A vector in an entry is a list of mentions.
      if (within) continue;
      seen.add(value);
      for (const item of value.items.toReversed()) waiting.push({ value: item.value, within });
    } else if (is('component', value) && !seen.has(value) && !value.undeployed) {
      if (within && writtenIn(value) !== within) continue;
      seen.add(value);
      visit(value);
      enter(value, within !== undefined);
    }
  }
}
