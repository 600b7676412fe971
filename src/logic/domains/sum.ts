import { Var } from '../term.js';
import { domainOf } from './domain.js';
import { greatestDivisor } from './linear.js';
import { SAFE } from './ranges.js';

export type Operation = '*' | '//' | 'div' | 'mod' | 'rem' | 'min' | 'max' | '^' | 'abs';

/** A function that is not linear, of the numerators of its operands. */
export class Call {
  constructor(
    readonly operation: Operation,
    readonly operands: readonly Sum[],
  ) {}
}

/** `(Σ factor * part + constant) / divisor`, all in integers. The divisor is positive. */
export class Sum {
  /** Only a call may have the factor 0. */
  readonly parts = new Map<Var | Call, number>();
  constant = 0;
  divisor = 1;
  /** False once any number in it may have been rounded. */
  isSafe = true;

  static of(part: Call): Sum {
    const sum = new Sum();
    sum.addPart(part, 1);
    return sum;
  }

  get isConstant(): boolean {
    return this.parts.size === 0;
  }

  /** It is sure not to be negative. */
  get isNatural(): boolean {
    let least = this.constant;
    for (const [part, factor] of this.parts) {
      const domain = part instanceof Var ? domainOf(part) : undefined;
      if (domain?.kind !== 'integers') return false;
      least += factor * (factor > 0 ? domain.min : domain.max);
    }
    return least >= 0;
  }

  addConstant(value: number, scale = this.divisor): void {
    this.constant = this.checked(this.constant + this.checked(value * scale));
  }

  addPart(part: Var | Call, factor: number, scale = this.divisor): void {
    const total = this.checked((this.parts.get(part) ?? 0) + this.checked(factor * scale));
    // A call stays even so, since it may have no value.
    if (total === 0 && part instanceof Var) this.parts.delete(part);
    else this.parts.set(part, total);
  }

  /** Adds `other * times / over`, where `over` is positive. */
  addScaled(other: Sum, times: number, over: number): void {
    const divisor = this.checked(other.divisor * over);
    this.checked(times);
    if (!this.isSafe) return;
    const widening = divisor / greatestDivisor(divisor, this.divisor);
    if (widening > 1) {
      for (const [part, factor] of this.parts) this.parts.set(part, this.checked(factor * widening));
      this.constant = this.checked(this.constant * widening);
      this.divisor = this.checked(this.divisor * widening);
    }
    const scale = this.checked(times * (this.divisor / divisor));
    for (const [part, factor] of other.parts) this.addPart(part, factor, scale);
    this.addConstant(other.constant, scale);
  }

  private checked(value: number): number {
    if (!(Math.abs(value) <= SAFE)) this.isSafe = false;
    return value + 0;
  }
}
