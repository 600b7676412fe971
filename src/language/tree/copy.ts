import { checkNesting, type Budget } from '../limits.js';
import { Attribute, Component } from './component.js';
import type { Expression } from './expression.js';

/** An empty component takes about as much memory as this many attributes. */
const COMPONENT_COST = 4;
/** An operand is garbage soon after, or at most an item of a vector. */
export const OPERAND_COST = 1 / 6;

/** A deep copy of what was written, whatever has been evaluated since. */
export function copyComponent(
  source: Component,
  parent: Component | undefined,
  budget: Budget,
  name = source.name,
  depth = 0,
): Component {
  checkNesting(depth, source.span);
  budget.spend(COMPONENT_COST + source.attributes.length, source.span);
  const copy = new Component(parent, name, source.span);
  copy.original = source.original ?? source;
  copy.expanded = true;
  copy.undeployed = source.undeployed;
  copy.operands = source.operands;
  copy.damaged = source.damaged;
  if (source.attributes.length > 0)
    copy.setAttributes(source.attributes.map((attribute) => copyAttribute(attribute, copy, budget, depth)));
  return copy;
}

export function copyAttribute(source: Attribute, owner: Component, budget: Budget, depth = 0): Attribute {
  const { declared, tags, written, key } = source;
  return new Attribute(owner, declared, tags, copyExpression(written, owner, budget, declared.name, depth), key);
}

export function copyExpression(
  source: Expression,
  owner: Component,
  budget: Budget,
  name: string,
  depth = 0,
): Expression {
  if (typeof source !== 'object' || source === null) return source;
  if (source.kind === 'component') return copyComponent(source, owner, budget, name, depth + 1);
  if (source.kind !== 'call' || source.shared) return source;
  return { ...source, body: copyComponent(source.body, owner, budget, name, depth + 1) };
}

/** The scope in which a shared call is evaluated. */
export function instantiate(body: Component, parent: Component, budget?: Budget): Component {
  budget?.spend(body.attributes.length * OPERAND_COST, body.span);
  const scope = new Component(parent, body.name, body.span);
  scope.operands = true;
  scope.setAttributes(
    body.attributes.map(({ declared, tags, written, key }) => new Attribute(scope, declared, tags, written, key)),
  );
  return scope;
}
