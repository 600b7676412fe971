import type { Budget } from '../effort.js';
import { NOWHERE, wholeOf, type Constraint } from '../instance.js';
import type { Layout } from '../layout.js';
import { withRelationsPinned } from '../relations/pins.js';
import { innerClash, type Unit } from '../unit.js';
import { Units } from '../units.js';
import { EjectionChains } from './ejection.js';
import { Packing } from './packing.js';
import { Random } from './random.js';
import { relieve } from './settle.js';

const PATIENCE = 30;

/** A whole placement, to which constraints are added by mending only what each breaks. */
export class Workshop {
  readonly #packing: Packing;
  readonly #chains: EjectionChains;

  constructor(start: Layout, kept: readonly Constraint[], budget: Budget) {
    const scope = withRelationsPinned(wholeOf(start.instance, kept), (vm) => start.hostOf[vm]);
    this.#packing = Packing.of(new Units(start.instance, scope, { adjustable: true }), start);
    this.#chains = new EjectionChains(this.#packing, new Random(0), budget);
  }

  get layout(): Layout {
    return this.#packing.toLayout();
  }

  /** If it cannot be kept, nothing changes. */
  enforce(constraint: Constraint): boolean {
    const packing = this.#packing;
    const { units } = packing;
    if (constraint.type === 'relation') {
      const { layout } = this;
      const pins = withRelationsPinned({ vms: [], constraints: [constraint] }, (vm) => layout.hostOf[vm]).constraints;
      return layout.offenders(constraint).length === 0 && pins.every((pin) => this.enforce(pin));
    }
    const seats = new Map(units.of(constraint.vms).map((unit) => [unit, packing.hostOf[unit.index]!]));
    for (const unit of seats.keys()) packing.take(unit);
    units.enforce(constraint);
    if (packing.attempt(() => this.#mend(constraint, seats))) return true;
    units.release(constraint);
    for (const [unit, host] of seats) packing.put(unit, host);
    return false;
  }

  #mend(constraint: Constraint, seats: ReadonlyMap<Unit, number>): boolean {
    const packing = this.#packing;
    const overfull = constraint.type === 'limit' ? [...constraint.hosts].filter((one) => packing.isOverfull(one)) : [];
    const pool = overfull.flatMap((host) => relieve(packing, host));
    for (const [unit, host] of seats) {
      if (innerClash(unit)) return false;
      if (packing.accepts(unit, host)) packing.put(unit, host);
      else if (packing.units.soleHost(unit) === NOWHERE) return false;
      else pool.push(unit);
    }
    return this.#chains.drain(pool, Infinity, PATIENCE);
  }
}
