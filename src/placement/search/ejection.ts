import { sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import type { Budget } from '../effort.js';
import { migrationsTo, type Unit } from '../units.js';
import { chooseHost, snugly } from './choose-host.js';
import type { Packing } from './packing.js';
import type { Random } from './random.js';

const HOSTS_TRIED = 64;
const FAILURES_PER_GROUP_MOVE = 5;
const COVER_NODES = 40;
const WORK_PER_EJECTION_TRIED = 30;
/** A migration costs as much as this many failures to find a unit a host. */
const MIGRATION_COST = 2;

export interface Ejection {
  readonly host: number;
  readonly ejected: readonly Unit[];
  readonly cost: number;
}

/** The cheapest way to clear the host for the unit, if one costs less than `below`. */
export function ejectionFrom(
  packing: Packing,
  unit: Unit,
  host: number,
  costOf: (unit: Unit) => number,
  below = Infinity,
): Ejection | undefined {
  const opponents = packing.opponents(unit, host, costOf);
  const cost = sumOf(opponents, costOf);
  if (cost >= below) return undefined;
  const excess = packing.excess(host).map((amount, d) => amount + unit.demand[d]!);
  const others: Unit[] = [];
  for (const resident of packing.residents[host]!)
    if (opponents.has(resident)) resident.demand.forEach((amount, d) => (excess[d]! -= amount));
    else others.push(resident);
  const cover = cheapestCover(others, excess, costOf, { nodes: COVER_NODES, below: below - cost });
  return cover && { host, ejected: [...opponents, ...cover.items], cost: cost + cover.cost };
}

/**
 * Ejection chains. A unit that fits nowhere takes the place of others, which then look for a place in their turn.
 * Each failure makes a unit dearer to eject, so the hard ones settle and the chain ends in ones that fit anywhere.
 */
export class EjectionChains {
  /** By unit: how often it found no free place. */
  readonly failures: Float64Array;

  constructor(
    private readonly packing: Packing,
    private readonly random: Random,
    private readonly budget: Budget,
  ) {
    this.failures = new Float64Array(packing.units.all.length);
  }

  /** Works on the pool until it is empty, or `patience` ejections in a row have not made it smaller than ever. */
  drain(pool: Unit[], maxMigrations: number, patience: number): boolean {
    const { packing, budget } = this;
    let smallest = pool.length;
    for (let stalled = 0; pool.length > 0; stalled++) {
      if (pool.length < smallest) [smallest, stalled] = [pool.length, 0];
      if (stalled > patience || budget.isSpent) return false;
      const unit = pool.pop()!;
      const candidates = packing.units.candidates(unit);
      budget.spend(candidates.length + 1);
      const free = chooseHost(packing, unit, snugly);
      if (free !== undefined) {
        packing.put(unit, free);
        continue;
      }
      this.failures[unit.index]!++;
      const spare = maxMigrations - packing.migrations;
      const ejection =
        this.#cheapestEjection(unit, this.#freshStarts(unit, candidates), spare) ??
        this.#cheapestEjection(unit, candidates, spare);
      if (!ejection) {
        pool.unshift(unit);
        continue;
      }
      for (const other of ejection.ejected) packing.take(other);
      packing.put(unit, ejection.host);
      pool.push(...ejection.ejected);
    }
    return true;
  }

  /** Ejecting a whole group is never the cheapest, so now and then a unit that keeps failing leads its group away. */
  #freshStarts(unit: Unit, candidates: readonly number[]): readonly number[] {
    if (unit.colocates.length === 0 || this.failures[unit.index]! % FAILURES_PER_GROUP_MOVE !== 0) return [];
    const group = unit.colocates[this.random.below(unit.colocates.length)]!;
    return candidates.filter((host) => !this.packing.occupants(group).has(group.domains.of[host]!));
  }

  #cheapestEjection(unit: Unit, candidates: readonly number[], spareMigrations: number): Ejection | undefined {
    const { packing, random } = this;
    const staying = (some: Unit, host: number): number => some.homes.length - migrationsTo(some, host);
    const uprooted = (other: Unit): number => staying(other, packing.hostOf[other.index]!);
    let best: Ejection | undefined;
    for (const host of this.#sample(unit, candidates)) {
      if (!packing.units.allows(unit, host)) continue;
      this.budget.spend(WORK_PER_EJECTION_TRIED);
      const allowance = spareMigrations + staying(unit, host);
      const costOf = (other: Unit): number =>
        uprooted(other) > allowance || packing.units.soleHost(other) !== undefined
          ? Infinity
          : 1 + this.failures[other.index]! + MIGRATION_COST * uprooted(other);
      const handicap = random.fraction() - MIGRATION_COST * staying(unit, host);
      const found = ejectionFrom(packing, unit, host, costOf, (best?.cost ?? Infinity) - handicap);
      if (found && sumOf(found.ejected, uprooted) <= allowance) best = { ...found, cost: found.cost + handicap };
    }
    return best;
  }

  #sample(unit: Unit, candidates: readonly number[]): readonly number[] {
    if (candidates.length <= HOSTS_TRIED) return candidates;
    const sample = [...unit.homes];
    // A run of neighbours would all be in one rack, so stride over the whole list.
    const stride = candidates.length / HOSTS_TRIED;
    const start = this.random.fraction() * stride;
    for (let i = 0; i < HOSTS_TRIED; i++) sample.push(candidates[Math.floor(start + i * stride)]!);
    return sample;
  }
}
