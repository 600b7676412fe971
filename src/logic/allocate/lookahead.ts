import { sumOf } from '../../collections/index.js';
import { Packing } from './packing.js';
import { totalNeed, type Problem, type Unit } from './problem.js';

/** A packing that notices when the units that are left can no longer all be placed. */
export class Lookahead extends Packing {
  private readonly isPlaced: Uint8Array;
  /** Each unit that is left watches one provider that fits it. Taking a unit back spoils no watch, so none is undone. */
  private readonly watchers: Unit[][];
  private readonly isWatching: Uint8Array;
  /** By position. A provider with less room than this can take no unit, and what it has left is lost. */
  private readonly leastNeed: number[] = [];
  /** By position: how much more room may be lost. */
  private readonly spare: number[] = [];

  constructor(problem: Problem) {
    super(problem);
    const { request, units } = problem;
    this.isPlaced = new Uint8Array(units.length);
    this.isWatching = new Uint8Array(units.length);
    this.watchers = request.capacities.map(() => []);
    for (const unit of units) this.watch(unit);
    for (let position = 0; position < this.positions; position++) {
      const offered = sumOf(request.capacities, (capacity) => capacity[position]!);
      this.spare.push(Number.isSafeInteger(offered) ? offered - totalNeed(units, position) : Infinity);
      this.leastNeed.push(units.reduce((least, { need }) => Math.min(least, need[position]!), Infinity));
    }
    for (const provider of request.capacities.keys()) this.countLoss(provider, 1);
  }

  /** The unit fits there. If the rest then cannot be placed, it gives false and nothing has changed. */
  place(unit: Unit, provider: number): boolean {
    this.add(unit, provider);
    this.isPlaced[unit.index] = 1;
    this.countLoss(provider, 1);
    if (this.spare.every((amount) => amount >= 0) && this.renewWatches(provider)) return true;
    this.takeBack(unit, provider);
    return false;
  }

  takeBack(unit: Unit, provider: number): void {
    this.countLoss(provider, -1);
    this.isPlaced[unit.index] = 0;
    this.remove(unit, provider);
    if (this.isWatching[unit.index]) return;
    this.isWatching[unit.index] = 1;
    this.watchers[provider]!.push(unit);
  }

  private countLoss(provider: number, sign: 1 | -1): void {
    const { room, positions, leastNeed, spare } = this;
    const start = provider * positions;
    if (leastNeed.every((least, position) => room[start + position]! >= least)) return;
    for (let position = 0; position < positions; position++) spare[position]! -= sign * room[start + position]!;
  }

  private renewWatches(provider: number): boolean {
    const watchers = this.watchers[provider]!;
    for (let at = watchers.length - 1; at >= 0; at--) {
      const unit = watchers[at]!;
      if (this.isPlaced[unit.index]) this.isWatching[unit.index] = 0;
      else if (this.fits(unit, provider)) continue;
      else if (!this.watch(unit)) return false;
      watchers[at] = watchers[watchers.length - 1]!;
      watchers.pop();
    }
    return true;
  }

  /** From the last provider, since the first fill up first. */
  private watch(unit: Unit): boolean {
    const { providers } = unit.range;
    let at = providers.length - 1;
    while (at >= 0 && !this.fits(unit, providers[at]!)) at--;
    if (at < 0) return false;
    this.isWatching[unit.index] = 1;
    this.watchers[providers[at]!]!.push(unit);
    return true;
  }
}
