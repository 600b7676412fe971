import { quoted } from '../../diagnostics/index.js';
import { failuresOf, measureComponent } from '../link/component-frame.js';
import { failed, failedBecause, spreadTo } from '../link/failed.js';
import type { Machine } from '../link/machine.js';
import { isTemplate, type Attribute, type Component } from '../tree/component.js';
import { joined } from '../tree/influence.js';
import { vectorOf } from '../tree/measure.js';
import { is, type Failed, type Located, type Outcome, type Unknown, type Vector } from '../tree/value.js';
import type { Terms } from './terms.js';

type Whole = Component | Vector;
/** It yields each whole that is inside, and is given what that has become. */
type Walk = Generator<Whole, Outcome, Outcome>;

/**
 * Puts the values that variables have by now in their place. `surface` stays out of components. `final` leaves no
 * variable, and measures and checks each component again, since variables and effects may have changed it.
 */
export class Grounding {
  /** Those that have no value yet. */
  readonly unknowns: Unknown[] = [];
  private readonly results = new Map<Whole, Outcome>();

  constructor(
    private readonly machine: Machine,
    private readonly terms: Terms,
    private readonly reach: 'surface' | 'whole' | 'final',
  ) {}

  /** Links may nest components to any depth, so the walks wait on a stack of their own. */
  ground(attribute: Attribute): void {
    if (!mayChange(attribute.value)) return;
    const walks: { readonly whole: Whole | undefined; readonly walk: Walk }[] = [
      { whole: undefined, walk: this.attribute(attribute) },
    ];
    let result: Outcome = null;
    for (let top = walks.at(-1); top; top = walks.at(-1)) {
      const step: IteratorResult<Whole, Outcome> = top.walk.next(result);
      if (step.done) {
        result = step.value;
        if (top.whole) this.results.set(top.whole, result);
        walks.pop();
        continue;
      }
      const whole = step.value;
      const known = this.results.get(whole);
      if (known !== undefined) result = known === 'started' ? containsItself(whole, attribute) : known;
      else {
        this.results.set(whole, 'started');
        walks.push({ whole, walk: whole.kind === 'vector' ? this.vector(whole) : this.component(whole) });
      }
    }
  }

  private *attribute(attribute: Attribute): Walk {
    const { trail } = this.machine;
    const before = attribute.value ?? null;
    const after = yield* this.value(before);
    if (after === before) return after;
    attribute.settle(trail, is('failed', after) ? spreadTo(attribute, after) : after);
    // Whoever reads it later no longer meets the variable, but depends on it all the same.
    trail.set(attribute, 'influence', joined(attribute.influence, this.machine.top?.subject.influence));
    return after;
  }

  private *value(given: Outcome): Walk {
    let value = given;
    for (let earlier; is('unknown', value) && value !== earlier; value = this.terms.valueOf(value)) {
      earlier = value;
      this.machine.depend(value.group.whole.influence);
    }
    if (is('unknown', value)) {
      this.unknowns.push(value);
      return this.reach === 'final' ? failed(undefined, true) : value;
    }
    if (is('vector', value)) return yield value;
    const inside = is('deferred', value) ? value.arguments : value;
    if (this.reach === 'surface' || !is('component', inside) || isTemplate(inside)) return value;
    const result = yield inside;
    return is('failed', result) ? result : value;
  }

  private *vector(vector: Vector): Walk {
    let items: Located[] | undefined = this.reach === 'final' && vector.depth > 1 ? [...vector.items] : undefined;
    for (const [index, item] of vector.items.entries()) {
      if (!mayChange(item.value)) continue;
      const value = yield* this.value(item.value);
      const inner = is('component', value) ? value.resolution : value;
      if (typeof inner === 'object' && inner?.kind === 'failed') return inner;
      if (value !== item.value)
        (items ??= [...vector.items])[index] = { value: value as Located['value'], origin: item.origin };
    }
    return items ? vectorOf(items) : vector;
  }

  private *component(component: Component): Walk {
    for (const attribute of component.attributes) if (mayChange(attribute.value)) yield* this.attribute(attribute);
    if (this.reach !== 'final' && failuresOf(component.attributes).length === 0) return component;
    const failures = failuresOf(component.attributes);
    const isSound = failures.length === 0 && !component.damaged;
    this.machine.trail.set(component, 'resolution', isSound ? measureComponent(component) : failedBecause(failures));
    return component;
  }
}

function mayChange(value: Outcome | undefined): boolean {
  return is('unknown', value) || is('vector', value) || is('component', value) || is('deferred', value);
}

function containsItself(whole: Whole, { origin }: Attribute): Failed {
  const [name, span] = whole.kind === 'component' ? [quoted(whole.name), whole.span] : ['a vector', origin];
  const hint = 'a variable or an effect puts it inside itself; give that another value';
  return failed({ message: `${name} would contain itself`, span, explain: () => ({ hint }) }, true);
}
