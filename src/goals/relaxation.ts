import { allowsValue, createEngine, GoalError, Query, restrictToValues, Trail, Var } from '../logic/index.js';
import type { ChoicePoint, Work } from '../logic/index.js';
import type { Column } from './host-table.js';

/** A variable that a member's host gives a value: its name, or one of its labels. */
interface Trait {
  readonly variable: Var;
  readonly column: Column;
}

/** Waiting goals that follow from a rule, on variables that are bound as its members are placed. */
export class Relaxation {
  readonly #engine = createEngine({ trail: new Trail(), output: () => undefined });
  readonly #traits: Trait[][];
  readonly #placements: ChoicePoint[] = [];
  #isPossible = true;

  constructor(members: number) {
    this.#traits = Array.from({ length: members }, () => []);
  }

  /** The member can then be only on hosts that have a value in the column. */
  trait(member: number, column: Column): Var {
    const trait = { variable: new Var(), column };
    this.#traits[member]!.push(trait);
    this.require(() => this.#restrict(trait, () => true));
    return trait.variable;
  }

  require(goal: Work): void {
    if (!this.#isPossible) return;
    const start = this.#engine.trail.mark();
    this.#isPossible = this.#attempt(start, goal);
    this.#engine.trail.commit(start);
  }

  mayPlace(member: number, host: number): boolean {
    for (const { variable, column } of this.#traits[member]!) {
      const value = column[host];
      if (value === undefined || !allowsValue(variable, value)) return false;
    }
    return this.#isPossible;
  }

  place(member: number, host: number): boolean {
    const bind = ({ variable, column }: Trait): boolean =>
      column[host] !== undefined && this.#engine.unify(variable, column[host]);
    return this.#narrow(member, bind);
  }

  confine(member: number, isAllowed: (host: number) => boolean): boolean {
    return this.#narrow(member, (trait) => this.#restrict(trait, isAllowed));
  }

  #narrow(member: number, change: (trait: Trait) => boolean): boolean {
    const start = this.#engine.trail.mark();
    this.#placements.push(start);
    return this.#isPossible && this.#attempt(start, () => this.#traits[member]!.every(change));
  }

  #restrict({ variable, column }: Trait, isAllowed: (host: number) => boolean): boolean {
    const values = [...new Set(column.filter((_, host) => isAllowed(host)))].filter((value) => value !== undefined);
    return values.length > 0 && restrictToValues(this.#engine, variable, values);
  }

  lift(): void {
    const start = this.#placements.pop()!;
    this.#engine.trail.undo(start);
    this.#engine.trail.commit(start);
  }

  /** An error here, such as a number too large for a range, says nothing of the rule. */
  #attempt(start: ChoicePoint, work: Work): boolean {
    this.#engine.renewBudget();
    try {
      return new Query(this.#engine, [work]).next();
    } catch (thrown) {
      if (!(thrown instanceof GoalError)) throw thrown;
      this.#engine.trail.undo(start);
      return true;
    }
  }
}
