import { TOLERANCE } from '../../fleet/index.js';
import { stayingOn, type Unit } from '../unit.js';
import type { Packing } from './packing.js';

export const MOST_UNITS_IN_A_SPLIT = 15;
const NODES = 4000;
/** A split must gain this much, so that rounding cannot pass for progress. */
const LEAST_GAIN = 1e-7;

/** Deals out some units anew between two hosts, by branch and bound, at the least price of overload and migrations. */
export class Splitter {
  /** How much work the last search took. */
  nodes = 0;
  readonly #width: number;
  /** The first host's dimensions, and then the second's: the load less the room, and the price of one unit of that. */
  readonly #over: Float64Array;
  readonly #prices: Float64Array;
  /** By unit and dimension. */
  readonly #demands: Float64Array;
  /** By unit and side. */
  readonly #fares = new Float64Array(2 * MOST_UNITS_IN_A_SPLIT);
  #count = 0;
  /** Bit i says that unit i is on the second host. */
  #sidesNow = 0;
  #bestSides = 0;
  #bestCost = 0;
  #leastCost = 0;

  /** `prices` is laid out as the packing's loads are. */
  constructor(
    private readonly packing: Packing,
    private readonly prices: Float64Array,
  ) {
    this.#width = packing.units.width;
    this.#over = new Float64Array(2 * this.#width);
    this.#prices = new Float64Array(2 * this.#width);
    this.#demands = new Float64Array(MOST_UNITS_IN_A_SPLIT * this.#width);
  }

  /** Those of `loose`, which are on the two hosts with the largest first, that should change sides. */
  improve(first: number, second: number, loose: readonly Unit[], migrationPrice: number): Unit[] {
    const { load, units, hostOf } = this.packing;
    const [width, over, prices] = [this.#width, this.#over, this.#prices];
    let cost = 0;
    this.#leastCost = 0;
    for (let d = 0; d < width; d++) {
      for (let side = 0; side < 2; side++) {
        const at = (side === 0 ? first : second) * width + d;
        over[side * width + d] = load[at]! - units.room[at]! - TOLERANCE;
        prices[side * width + d] = this.prices[at]!;
        cost += Math.max(0, over[side * width + d]!) * this.prices[at]!;
      }
      this.#leastCost += Math.max(0, over[d]! + over[width + d]!) * Math.min(prices[d]!, prices[width + d]!);
    }

    [this.#count, this.#sidesNow, this.nodes] = [loose.length, 0, 0];
    for (let i = 0; i < loose.length; i++) {
      const unit = loose[i]!;
      const side = hostOf[unit.index] === first ? 0 : 1;
      const lead = stayingOn(unit, first) - stayingOn(unit, second);
      this.#fares[2 * i] = Math.max(0, -lead) * migrationPrice;
      this.#fares[2 * i + 1] = Math.max(0, lead) * migrationPrice;
      cost += this.#fares[2 * i + side]!;
      this.#sidesNow |= side << i;
      for (let d = 0; d < width; d++) over[side * width + d]! -= this.#demands[i * width + d] = unit.demand[d]!;
    }

    let fixedCost = 0;
    for (let at = 0; at < 2 * width; at++) fixedCost += Math.max(0, over[at]!) * prices[at]!;
    [this.#bestSides, this.#bestCost] = [this.#sidesNow, cost - LEAST_GAIN];
    this.#deal(0, 0, fixedCost);
    const changed = this.#bestSides ^ this.#sidesNow;
    return changed === 0 ? [] : loose.filter((_, i) => changed & (1 << i));
  }

  #deal(i: number, sides: number, cost: number): void {
    if (i === this.#count) {
      this.#bestSides = sides;
      this.#bestCost = cost - LEAST_GAIN;
      return;
    }
    const width = this.#width;
    const over = this.#over;
    const demands = this.#demands;
    const prices = this.#prices;
    for (let turn = 0; turn < 2 && this.#bestCost > this.#leastCost && this.nodes < NODES; turn++) {
      this.nodes++;
      const side = ((this.#sidesNow >> i) & 1) ^ turn;
      let after = cost + this.#fares[2 * i + side]!;
      for (let d = 0, at = side * width; d < width; d++, at++) {
        const demand = demands[i * width + d]!;
        const excess = over[at]! + demand;
        if (excess > 0) after += (excess < demand ? excess : demand) * prices[at]!;
      }
      if (after >= this.#bestCost) continue;
      for (let d = 0; d < width; d++) over[side * width + d]! += demands[i * width + d]!;
      this.#deal(i + 1, sides | (side << i), after);
      for (let d = 0; d < width; d++) over[side * width + d]! -= demands[i * width + d]!;
    }
  }
}
