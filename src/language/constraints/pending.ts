import { groupBy } from '../../collections/index.js';
import { isGround, variablesOf, type Engine } from '../../logic/index.js';
import type { Attribute, Component } from '../tree/component.js';
import type { Unknown } from '../tree/value.js';
import { TrailedList } from './trailed-list.js';
import type { Declared } from './variables.js';

/** A constraint whose goals have yet to run. */
interface Home {
  readonly variables: TrailedList<Declared>;
  isOpen: boolean;
}

/** The declared variables, and when each has its turn to get a value. What is handed out counts as done. */
export class Variables {
  private readonly declared: TrailedList<Declared>;
  private readonly homes = new WeakMap<Component, Home>();
  private readonly points = new WeakMap<Attribute, TrailedList<Declared>>();

  constructor(private readonly engine: Engine) {
    this.declared = new TrailedList(engine.trail);
  }

  /** The variables in `body` wait for its goals. */
  open(body: Component): void {
    this.homes.set(body, { variables: new TrailedList(this.engine.trail), isOpen: true });
  }

  add(variable: Declared): void {
    this.declared.push(variable);
    let home: Home | undefined;
    for (let at: Component | undefined = variable.unknown.source.owner; at && !home; at = at.parent)
      home = this.homes.get(at);
    if (home?.isOpen) home.variables.push(variable);
    else this.queue(variable);
  }

  /** The variables of `body`, in the order of its attributes. None is handed out yet. */
  close(body: Component): Declared[] {
    const home = this.homes.get(body);
    if (!home) return [];
    this.engine.trail.set(home, 'isOpen', false);
    const positions = new Map(body.attributes.map(({ declared }, position) => [declared.name, position]));
    const positionOf = ({ unknown: { source } }: Declared): number => {
      let { name } = source.declared;
      for (let at: Component | undefined = source.owner; at && at !== body; at = at.parent) name = at.name;
      return positions.get(name) ?? 0;
    };
    const own = home.variables.all().sort((a, b) => positionOf(a) - positionOf(b));
    for (const variable of own) this.queue(variable);
    return own;
  }

  private queue(variable: Declared): void {
    const { point } = variable;
    if (!point) return;
    let waiting = this.points.get(point);
    if (!waiting) this.points.set(point, (waiting = new TrailedList(this.engine.trail)));
    waiting.push(variable);
  }

  take(variables: readonly Declared[]): Declared[] {
    const due = variables.filter(({ done }) => !done);
    for (const variable of due) this.engine.trail.set(variable, 'done', true);
    return due;
  }

  takeAt(point: Attribute): Declared[] | undefined {
    const waiting = this.points.get(point);
    return waiting && this.take(waiting.takeAll());
  }

  /** Those that are `unknowns`, or failing that those that they may follow from. */
  takeFor(unknowns: readonly Unknown[]): Declared[] {
    const terms = new Set(unknowns.flatMap(({ term }) => variablesOf(this.engine, term)));
    const groups = new Set(unknowns.map(({ group }) => group.whole));
    const related = this.declared.all().filter(({ done, unknown }) => !done && groups.has(unknown.group.whole));
    const same = related.filter(({ unknown }) =>
      variablesOf(this.engine, unknown.term).some((each) => terms.has(each)),
    );
    return this.take(same.length > 0 ? same : related);
  }

  /** All that are left, in lots that have nothing to do with one another. */
  takeRest(): Declared[][] {
    const lots = groupBy(this.take(this.declared.all()), ({ unknown }) => unknown.group.whole);
    return [...lots.values()];
  }

  unbound(): Unknown[] {
    const all = this.declared.all().filter(({ excused }) => !excused);
    return all.map(({ unknown }) => unknown).filter(({ term }) => !isGround(this.engine, term));
  }

  /** The link phase has ended for those so far. */
  forget(): void {
    this.declared.forget();
  }

  /** Their constraint is left for run time. */
  excuse(variables: readonly Declared[]): void {
    this.take(variables);
    for (const variable of variables) this.engine.trail.set(variable, 'excused', true);
  }
}
