import { TOLERANCE } from '../../fleet/index.js';
import { leastBy, sumOf } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { stayingOn, type Unit } from '../unit.js';
import type { Packing } from './packing.js';
import type { Random } from './random.js';
import { relieve } from './settle.js';
import { MOST_UNITS_IN_A_SPLIT, Splitter } from './split.js';

const HOSTS_TRIED_FOR_ENTRY = 64;
const PARTNERS_PER_TURN = 8;
const DRAWS_PER_PARTNER = 4;
const PRICE_GROWTH = 1.2;
const HIGHEST_PRICE = 1e4;
/** As much as an overload of this share of a mean VM costs at first. */
const MIGRATION_PRICE = 0.5;
const WORK_PER_PAIR = 200;
const WORK_PER_NODE = 2;

/**
 * For fleets that are nearly full. It puts every unit on a host where the rules allow it, room or not, and then works the
 * overload off by dealing out the units of two hosts anew. Overload that lasts grows dearer, which drives it to other
 * hosts until it meets room.
 */
export class Squeeze {
  /** By dimension: the price of overload at first, which is 1 for the mean demand. */
  readonly #basePrices: Float64Array;
  readonly #prices: Float64Array;
  readonly #splitter: Splitter;
  readonly #usable: readonly number[];
  #mayUproot = false;

  constructor(
    private readonly packing: Packing,
    private readonly random: Random,
    private readonly budget: Budget,
  ) {
    const { units } = packing;
    const { all, width, room } = units;
    this.#basePrices = new Float64Array(width).map((_, d) => {
      const needing = all.filter((unit) => unit.demand[d]! > 0);
      return needing.length / sumOf(needing, (unit) => unit.demand[d]!) || 1;
    });
    this.#prices = room.map((_, at) => this.#basePrices[at % width]!);
    this.#splitter = new Splitter(packing, this.#prices);
    this.#usable = units.usableHosts();
  }

  /** Leaves in the pool what it could not fit in. It gives up after `patience` pairs of hosts without a new best. */
  drain(pool: Unit[], patience: number, { mayUproot }: { mayUproot: boolean }): boolean {
    const { packing, budget } = this;
    this.#mayUproot = mayUproot;
    const overfull = new Set<number>();
    for (const unit of pool.splice(0).reverse()) {
      const host = budget.isSpent ? undefined : this.#leastOverloaded(unit);
      if (host === undefined) pool.push(unit);
      else {
        packing.put(unit, host);
        overfull.add(host);
      }
    }

    let [least, stalled] = [Infinity, 0];
    while (overfull.size > 0 && stalled < patience && !budget.isSpent) {
      for (const host of [...overfull]) stalled += this.#workOn(host, overfull);
      const overload = sumOf(overfull, (host) => this.#overloadOf(host));
      if (overload < least - TOLERANCE) [least, stalled] = [overload, 0];
    }
    for (const host of overfull)
      if (packing.isOverfull(host)) for (const unit of relieve(packing, host)) pool.push(unit);
    return pool.length === 0;
  }

  /** At the first prices, with the demand added. */
  #overloadOf(host: number, demand?: Float64Array): number {
    const { load, units } = this.packing;
    let overload = 0;
    for (let d = 0, at = host * units.width; d < units.width; d++, at++)
      overload += Math.max(0, load[at]! + (demand ? demand[d]! : 0) - units.room[at]!) * this.#basePrices[d]!;
    return overload;
  }

  #leastOverloaded(unit: Unit): number | undefined {
    const { packing, random } = this;
    const candidates = packing.candidates(unit);
    const among = (hosts: readonly number[]): number | undefined => {
      this.budget.spend(hosts.length * 4);
      return leastBy(hosts, (host) =>
        packing.units.allows(unit, host) && packing.rulesAccept(unit, host)
          ? this.#overloadOf(host, unit.demand)
          : Infinity,
      );
    };
    if (candidates.length <= HOSTS_TRIED_FOR_ENTRY) return among(candidates);
    return among(Array.from({ length: HOSTS_TRIED_FOR_ENTRY }, () => random.pick(candidates))) ?? among(candidates);
  }

  /** Returns how many partners it tried. */
  #workOn(host: number, overfull: Set<number>): number {
    const { packing } = this;
    let tried = 0;
    for (; tried < PARTNERS_PER_TURN && packing.isOverfull(host) && !this.budget.isSpent; tried++) {
      const partner = this.#partnerFor(host);
      if (partner === undefined || !(this.#redeal(host, partner) || this.#tradeAll(host, partner))) continue;
      if (packing.isOverfull(partner)) overfull.add(partner);
      else overfull.delete(partner);
    }
    if (!packing.isOverfull(host)) overfull.delete(host);
    else this.#raisePrices(host);
    return tried;
  }

  #raisePrices(host: number): void {
    const { load, units } = this.packing;
    const prices = this.#prices;
    for (let d = 0, at = host * units.width; d < units.width; d++, at++) {
      if (load[at]! <= units.room[at]! + TOLERANCE) continue;
      prices[at]! *= PRICE_GROWTH;
      if (prices[at]! <= HIGHEST_PRICE * this.#basePrices[d]!) continue;
      // All prices fall together, so that old troubles are forgotten.
      for (let other = 0; other < prices.length; other++) {
        const base = this.#basePrices[other % units.width]!;
        prices[other] = base * Math.sqrt(prices[other]! / base);
      }
    }
  }

  /** Of a few hosts that one of its units may use, the one that could take over most of its overload. */
  #partnerFor(host: number): number | undefined {
    const { packing, random } = this;
    const { load, units } = packing;
    const { width, room } = units;
    const own = packing.candidates(random.pick(packing.residents[host]!));
    const candidates = own === units.everyHost ? this.#usable : own;
    let [best, least]: [number | undefined, number] = [undefined, Infinity];
    for (let draws = 1 + random.below(2 * DRAWS_PER_PARTNER); draws > 0; draws--) {
      const partner = random.pick(candidates);
      let left = 0;
      for (let d = 0; d < width; d++) {
        const [mine, theirs] = [host * width + d, partner * width + d];
        const [excess, free] = [load[mine]! - room[mine]!, room[theirs]! - load[theirs]!];
        if (excess > 0) left += Math.max(0, excess - Math.max(0, free)) * this.#basePrices[d]!;
      }
      if (partner !== host && left < least) [best, least] = [partner, left];
    }
    return best;
  }

  #redeal(first: number, second: number): boolean {
    const { packing, random } = this;
    const loose = [...this.#looseOn(first, second), ...this.#looseOn(second, first)];
    while (loose.length > MOST_UNITS_IN_A_SPLIT) {
      loose[random.below(loose.length)] = loose.at(-1)!;
      loose.pop();
    }
    const { bulks } = packing.units;
    loose.sort((a, b) => bulks[b.index]! - bulks[a.index]!);
    const movers = this.#splitter.improve(first, second, loose, MIGRATION_PRICE);
    const looked = packing.residents[first]!.length + packing.residents[second]!.length;
    this.budget.spend(WORK_PER_PAIR + looked + this.#splitter.nodes * WORK_PER_NODE);
    return movers.length > 0 && changeSides(packing, movers, first, second);
  }

  /** The only way to give isolated units a host of a better size. */
  #tradeAll(first: number, second: number): boolean {
    const { packing } = this;
    const { load, units, residents } = packing;
    if (packing.isReserved(first) === packing.isReserved(second)) return false;
    const priceOf = (host: number, contents: number): number =>
      sumOf(this.#basePrices.keys(), (d) => {
        const at = host * units.width + d;
        return Math.max(0, load[contents * units.width + d]! - units.room[at]!) * this.#prices[at]!;
      });
    if (priceOf(first, second) + priceOf(second, first) >= priceOf(first, first) + priceOf(second, second))
      return false;
    const mayLeave = (host: number, other: number): boolean =>
      residents[host]!.every((unit) => stayingOn(unit, host) === 0 && units.allows(unit, other));
    const movers = [...residents[first]!, ...residents[second]!];
    return mayLeave(first, second) && mayLeave(second, first) && changeSides(packing, movers, first, second);
  }

  /** The units on the host that could go to the other, if it had room. */
  #looseOn(host: number, other: number): Unit[] {
    const { packing } = this;
    return packing.residents[host]!.filter((unit) => {
      if (!this.#mayUproot && stayingOn(unit, host) > stayingOn(unit, other)) return false;
      return packing.units.allows(unit, other) && packing.mayShift(unit, host, other);
    });
  }
}

/** Moves each unit to the other of two hosts, unless the rules refuse that. */
function changeSides(packing: Packing, movers: readonly Unit[], first: number, second: number): boolean {
  const targets = movers.map((unit) => (packing.hostOf[unit.index] === first ? second : first));
  return packing.attempt(() => {
    for (const unit of movers) packing.take(unit);
    return movers.every((unit, at) => {
      if (!packing.rulesAccept(unit, targets[at]!)) return false;
      packing.put(unit, targets[at]!);
      return true;
    });
  });
}
