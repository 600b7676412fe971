import { Real, type Term } from '../term.js';

/** Atomic terms in their written order, without repeats. */
export class Enumeration {
  readonly values: Term[] = [];
  private readonly positions = new Map<Term, number>();
  private floats: Map<number, number> | undefined = undefined;

  constructor(written: readonly Term[]) {
    for (const value of written) this.add(value);
  }

  get hasFloats(): boolean {
    return this.floats !== undefined;
  }

  add(value: Term): void {
    if (this.positionOf(value) >= 0) return;
    if (value instanceof Real) (this.floats ??= new Map()).set(value.value, this.values.length);
    else this.positions.set(value, this.values.length);
    this.values.push(value);
  }

  /** -1 if it is not there. */
  positionOf(value: Term): number {
    return (value instanceof Real ? this.floats?.get(value.value) : this.positions.get(value)) ?? -1;
  }
}
