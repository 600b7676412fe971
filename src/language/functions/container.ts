import { counted, quoted } from '../../diagnostics/index.js';
import { checkNesting, LIMITS } from '../limits.js';
import { Component, type Attribute } from '../tree/component.js';
import { copyAttribute } from '../tree/copy.js';
import { is } from '../tree/value.js';
import { argumentsOf, type Invocation } from './invocation.js';

/** A new component in the call's place, with its attributes but for some. The call itself stays as written. */
export function containerFor({ scope, machine }: Invocation, without: readonly Attribute[] = []): Component {
  let depth = 0;
  for (let outer = scope.parent; outer; outer = outer.parent) checkNesting(++depth, scope.span);
  const container = new Component(scope.parent, scope.name, scope.span);
  container.original = scope.original ?? scope;
  container.undeployed = scope.undeployed;
  for (const attribute of argumentsOf(scope)) {
    if (without.includes(attribute)) continue;
    const copy = copyAttribute(attribute, container, machine.budget);
    // A parameter has been evaluated already, and a call must not run twice.
    if (!is('component', attribute.value))
      [copy.value, copy.origin, copy.influence] = [
        attribute.value ?? copy.value,
        attribute.origin,
        attribute.influence,
      ];
    container.put(copy);
  }
  return container;
}

/** Leaves an attribute of a new container out of the result. */
export function hide(attribute: Attribute): void {
  attribute.tags = [...attribute.tags, 'sfTemp'];
}

export function checkCount(call: Invocation, count: number, argument: Attribute): void {
  if (count < 0) call.refuse(`cannot make ${count} copies`, 'give a count of 0 or more', argument);
  if (count > LIMITS.extent)
    call.refuse(`exceeds the limit of ${counted(LIMITS.extent, 'copy', 'copies')}`, 'give a smaller count', argument);
}

export function checkUnused(call: Invocation, container: Component, name: string): void {
  const taken = container.find(name);
  if (taken) call.refuse(`would have two attributes named ${quoted(name)}`, 'rename one of them', taken);
}
