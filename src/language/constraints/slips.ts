import { quoted, type Span } from '../../diagnostics/index.js';
import type { Machine } from '../link/machine.js';
import { Attribute, type Component } from '../tree/component.js';
import { linkTo } from '../tree/expression.js';
import { takeStep } from '../tree/lookup.js';
import { is } from '../tree/value.js';
import { GOAL_TAG } from './goal-text.js';

/** A component that has it gives its goals to whoever reads the description. */
const KEEPS_GOALS = 'sfKeepsGoals';

/** A constraint has hidden its goals by the time that it is resolved. */
export function warnOfIdleGoals(component: Component, machine: Machine): void {
  for (const { tags, declared } of component.attributes) {
    if (tags.length === 0 || !tags.includes(GOAL_TAG) || tags.includes('sfTemp')) continue;
    if (component.undeployed || component.has(KEEPS_GOALS)) return;
    const hint = 'add `Constraint` to what it extends; if it is only a template, write `extends DATA`';
    machine.warn('this goal never runs, because its component is no `Constraint`', declared.valueSpan, hint);
  }
}

/** For a word that is no attribute of the constraint. A component further out may well be meant by its name. */
export function warnOfOuterWord(name: string, span: Span, body: Component, machine: Machine): void {
  const [step] = linkTo(name, span).steps;
  const outer = step && body.parent && takeStep(body.parent, step, true);
  if (!(outer instanceof Attribute) || is('component', outer.written)) return;
  const hint = `for its value, add ${quoted(`${name} PARENT:ATTRIB ${name};`)} to the constraint; for the text, write '${name}'`;
  machine.warn(`${quoted(name)} is text here, and not the attribute further out`, span, hint);
}

export function warnOfClash({ key, declared }: Attribute, machine: Machine): void {
  const hint = `rename the attribute; or, for a range of its value, write a vector such as ${quoted(`[${key}]`)}`;
  machine.warn(`${quoted(key)} is this attribute in goals, but is text in a range`, declared.nameSpan, hint);
}
