import { warnOfIdleGoals } from '../constraints/slips.js';
import { type Attribute, type Component } from '../tree/component.js';
import { entriesOf } from '../tree/entries.js';
import type { Influence } from '../tree/influence.js';
import { measureParts, type Measure } from '../tree/measure.js';
import { is, type Failed } from '../tree/value.js';
import { failedBecause, spreadTo } from './failed.js';
import type { Frame, Machine } from './machine.js';

/** What is wrong with these evaluated attributes, or inside them. */
export function failuresOf(attributes: readonly Attribute[]): Failed[] {
  const failures: Failed[] = [];
  for (const attribute of attributes) {
    const { value, written } = attribute;
    const result = is('component', value) ? value.resolution : value;
    if (typeof result !== 'object' || result?.kind !== 'failed') continue;
    failures.push(result !== value && is('link', written) ? spreadTo(attribute, result, written) : result);
  }
  return failures;
}

export function measureComponent(component: Component): Measure {
  const entries = entriesOf(component);
  let nameCharacters = 0;
  for (const { declared } of entries) nameCharacters += declared.name.length;
  return measureParts(entries, nameCharacters);
}

/** Resolves a component's attributes in order, depth first. */
export class ComponentFrame implements Frame {
  index = 0;

  constructor(
    readonly below: Frame | undefined,
    readonly subject: Component,
    readonly reason: Influence | undefined,
  ) {}

  advance(machine: Machine): void {
    const { subject } = this;
    const { attributes } = subject;
    for (let index = this.index, next = attributes[index]; next; next = attributes[++index]) {
      if (!machine.solver?.labelAt(next) && machine.resolveInside(next)) continue;
      machine.trail.set<ComponentFrame, 'index'>(this, 'index', index);
      return;
    }
    warnOfIdleGoals(subject, machine);
    const failures = failuresOf(attributes);
    const sound = failures.length === 0 && !subject.damaged;
    machine.trail.remember(subject, 'resolution');
    subject.resolution = sound ? measureComponent(subject) : failedBecause(failures);
    machine.pop();
  }
}
