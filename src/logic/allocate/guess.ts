import { remove, sumOf } from '../../collections/index.js';
import type { Meter } from './meter.js';
import { Packing } from './packing.js';
import type { Problem, Unit } from './problem.js';

/** Two rivals on one provider count as much as this share of an average provider's capacity in excess. */
const COST_OF_RIVAL = 0.1;
/** Less is an error of rounding. */
const LEAST_GAIN = 1e-12;
const LOOKS_PER_SORTED = 12;

/** Both lists ascend. */
function countShared(one: readonly number[], other: readonly number[]): number {
  let shared = 0;
  for (let i = 0, j = 0; i < one.length && j < other.length;) {
    const difference = one[i]! - other[j]!;
    if (difference === 0) shared++;
    if (difference <= 0) i++;
    else j++;
  }
  return shared;
}

/** A provider for every unit, perhaps with some providers overfull. The search tries it first, and has the last word. */
export class Guess {
  readonly largestFirst: readonly Unit[];
  private readonly meter: Meter;
  private readonly packing: Packing;
  private readonly providerOf: Int32Array;
  private readonly unitsOn: Unit[][];
  /** By position: what turns an amount into a share of an average provider. */
  private readonly scales: number[];
  /** What an excess costs, laid out like the packing's room, and what a rival does. They grow where repair is stuck. */
  private readonly weights: Float64Array;
  private readonly rivalWeights: Float64Array;
  /** Stands for no unit, so that a move is an exchange too. */
  private readonly nothing: Unit;
  private partner = 0;

  constructor(problem: Problem) {
    const { request, units, ranges } = problem;
    const { capacities, positions } = request;
    this.meter = problem.meter;
    this.packing = new Packing(problem);
    this.providerOf = new Int32Array(units.length);
    this.unitsOn = capacities.map(() => []);
    this.scales = capacities[0]!.map((_, at) => capacities.length / (sumOf(capacities, (each) => each[at]!) || 1));
    this.weights = this.packing.room.map((_, at) => this.scales[at % positions]!);
    this.rivalWeights = new Float64Array(capacities.length).fill(COST_OF_RIVAL);
    this.nothing = { ...units[0]!, need: this.scales.map(() => 0), range: ranges[0]!, groups: [] };
    // A unit with few providers to choose from is a large part of what those have.
    const sizes = units.map(
      ({ need, range }) => sumOf(need.keys(), (at) => need[at]! * this.scales[at]!) / range.providers.length,
    );
    this.largestFirst = units.toSorted((a, b) => sizes[b.index]! - sizes[a.index]!);
    for (const unit of this.largestFirst) this.put(unit, this.roomiest(unit));
  }

  /** Each provider in the unit's range, once: the guessed one, and then those that it would overfill least. */
  *providersFor(unit: Unit): Generator<number, undefined> {
    const guessed = this.providerOf[unit.index]!;
    yield guessed;
    const others = unit.range.providers.filter((provider) => provider !== guessed);
    this.meter.count(others.length * LOOKS_PER_SORTED);
    const costs = others.map((provider) => this.costOfExchange(provider, this.nothing, unit));
    for (const index of [...others.keys()].sort((a, b) => costs[a]! - costs[b]!)) yield others[index]!;
  }

  move(unit: Unit, provider: number): void {
    const from = this.providerOf[unit.index]!;
    if (unit === this.nothing || from === provider) return;
    this.packing.remove(unit, from);
    remove(this.unitsOn[from]!, unit);
    this.put(unit, provider);
  }

  /** Moves and swaps units until all is well, or it has taken so many looks. */
  repair(looks: number): void {
    const { meter } = this;
    const limit = meter.looks + looks;
    const count = this.unitsOn.length;
    for (let provider = 0, sound = 0; sound < count && meter.looks < limit; provider = (provider + 1) % count) {
      if (!this.isFaulty(provider)) {
        sound++;
        continue;
      }
      sound = 0;
      let improved = false;
      for (let tried = 0; tried < count && !improved && meter.looks < limit; tried++) {
        const partner = (this.partner = (this.partner + 1) % count);
        improved = partner !== provider && this.exchange(provider, partner);
      }
      if (!improved) this.raiseWeights(provider);
    }
  }

  private put(unit: Unit, provider: number): void {
    this.packing.add(unit, provider);
    this.providerOf[unit.index] = provider;
    this.unitsOn[provider]!.push(unit);
  }

  /** Of the providers that the unit would overfill least, the one whose room has the greatest dot product with it. */
  private roomiest(unit: Unit): number {
    const { room, positions } = this.packing;
    const { providers } = unit.range;
    const pull = unit.need.map((amount, at) => amount * this.scales[at]! ** 2);
    let [best, leastCost, bestMatch] = [providers[0]!, Infinity, -Infinity];
    this.meter.count(providers.length * positions);
    for (let index = 0; index < providers.length; index++) {
      const provider = providers[index]!;
      let match = 0;
      for (let at = 0; at < positions; at++) match += pull[at]! * room[provider * positions + at]!;
      if (leastCost === 0 && match <= bestMatch) continue;
      const cost = this.costOfExchange(provider, this.nothing, unit);
      if (cost > leastCost || (cost === leastCost && match <= bestMatch)) continue;
      best = provider;
      leastCost = cost;
      bestMatch = match;
    }
    return best;
  }

  /** The change in a provider's cost, if one unit leaves it and another comes. */
  private costOfExchange(provider: number, leaving: Unit, coming: Unit): number {
    const { packing, weights } = this;
    const { room, positions } = packing;
    this.meter.count(positions + 2);
    let cost = 0;
    for (let at = 0, cell = provider * positions; at < positions; at++, cell++) {
      const before = room[cell]!;
      const after = before + leaving.need[at]! - coming.need[at]!;
      cost += weights[cell]! * ((before < 0 ? before : 0) - (after < 0 ? after : 0));
    }
    if (coming.groups.length + leaving.groups.length === 0) return cost;
    const rivals = packing.rivals(coming, provider) - this.rivalsAtHome(leaving, provider);
    return cost + (rivals - countShared(coming.groups, leaving.groups)) * this.rivalWeights[provider]!;
  }

  private rivalsAtHome(unit: Unit, provider: number): number {
    return this.packing.rivals(unit, provider) - unit.groups.length;
  }

  private isFaulty(provider: number): boolean {
    const { room, positions } = this.packing;
    for (let at = 0; at < positions; at++) if (room[provider * positions + at]! < 0) return true;
    return this.holdsRivals(provider);
  }

  private holdsRivals(provider: number): boolean {
    return this.unitsOn[provider]!.some((unit) => this.rivalsAtHome(unit, provider) > 0);
  }

  /** Makes the best exchange between two providers, if any lowers the cost. */
  private exchange(provider: number, partner: number): boolean {
    const theirs = this.unitsOn[partner]!;
    this.meter.count(this.unitsOn[provider]!.length);
    let best: [Unit, Unit] | undefined;
    let leastCost = -LEAST_GAIN;
    for (const leaving of this.unitsOn[provider]!) {
      if (!leaving.range.has[partner]) continue;
      for (let index = 0; index <= theirs.length; index++) {
        const coming = index < theirs.length ? theirs[index]! : this.nothing;
        const here = this.costOfExchange(provider, leaving, coming);
        if (here >= 0 || !coming.range.has[provider]) continue;
        const cost = here + this.costOfExchange(partner, coming, leaving);
        if (cost < leastCost) [best, leastCost] = [[leaving, coming], cost];
      }
    }
    if (!best) return false;
    this.move(best[0], partner);
    this.move(best[1], provider);
    return true;
  }

  private raiseWeights(provider: number): void {
    const { room, positions } = this.packing;
    for (let at = 0, cell = provider * positions; at < positions; at++, cell++)
      if (room[cell]! < 0) this.weights[cell]! += this.scales[at]!;
    if (this.holdsRivals(provider)) this.rivalWeights[provider]! += COST_OF_RIVAL;
  }
}
