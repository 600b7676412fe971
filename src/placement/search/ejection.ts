import { sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import type { Budget } from '../effort.js';
import { stayingOn, type Unit } from '../unit.js';
import { HostChooser, snugly } from './choose-host.js';
import type { Packing } from './packing.js';
import type { Random } from './random.js';

const HOSTS_TRIED = 64;
/** Where VMs may be uprooted, the best host may save a migration. So this many hosts are shared among the first tries. */
const HOSTS_TRIED_THOROUGHLY = 200_000;
const THOROUGH_FAILURES = 2;
const FAILURES_PER_GROUP_MOVE = 5;
const COVER_NODES = 40;
const WORK_PER_EJECTION_TRIED = 60;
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
  const excess = packing.excess(host);
  for (let d = 0; d < excess.length; d++) excess[d]! += unit.demand[d]!;
  let others: readonly Unit[] = packing.residents[host]!;
  if (opponents.length > 0) {
    const leaving = new Set(opponents);
    for (const other of others) if (leaving.has(other)) other.demand.forEach((amount, d) => (excess[d]! -= amount));
    others = others.filter((other) => !leaving.has(other));
  }
  const cover = cheapestCover(others, excess, costOf, { nodes: COVER_NODES, below: below - cost });
  return cover && { host, ejected: opponents.concat(cover.items), cost: cost + cover.cost };
}

/**
 * Ejection chains. A unit that fits nowhere takes the place of others, which then look for a place in their turn.
 * Each failure makes a unit dearer to eject, so the hard ones settle and the chain ends in ones that fit anywhere.
 */
export class EjectionChains {
  /** By unit: how often it found no free place. */
  readonly failures: Float64Array;
  readonly #chooser: HostChooser;
  readonly #bulkOf: (demand: Float64Array) => number;
  /** By unit: its failures since the allowance of migrations last grew. */
  readonly #recentFailures = new Map<Unit, number>();
  #thoroughTries = HOSTS_TRIED_THOROUGHLY;

  constructor(
    private readonly packing: Packing,
    private readonly random: Random,
    private readonly budget: Budget,
  ) {
    this.failures = new Float64Array(packing.units.all.length);
    this.#chooser = new HostChooser(packing, snugly, budget);
    this.#bulkOf = packing.units.bulkMeasure();
  }

  /** Works on the pool until it is empty, or `patience` ejections in a row have not made it smaller than ever. */
  drain(pool: Unit[], maxMigrations: number, patience: number): boolean {
    const { packing, budget } = this;
    this.#recentFailures.clear();
    let smallest = pool.length;
    for (let stalled = 0; pool.length > 0; ) {
      if (pool.length < smallest) [smallest, stalled] = [pool.length, 0];
      if (stalled > patience || budget.isSpent) return false;
      const unit = pool.pop()!;
      const free = this.#chooser.choose(unit);
      if (free !== undefined) {
        packing.put(unit, free);
        continue;
      }
      stalled++;
      this.failures[unit.index]!++;
      const ejection = this.#findEjection(unit, maxMigrations - packing.migrations, pool.length + 1);
      if (!ejection) {
        pool.unshift(unit);
        continue;
      }
      for (const other of ejection.ejected) packing.take(other);
      packing.put(unit, ejection.host);
      for (const other of ejection.ejected) pool.push(other);
    }
    return true;
  }

  #findEjection(unit: Unit, spareMigrations: number, waiting: number): Ejection | undefined {
    const { packing } = this;
    const failures = (this.#recentFailures.get(unit) ?? 0) + 1;
    this.#recentFailures.set(unit, failures);
    const isThorough = spareMigrations > 0 && failures <= THOROUGH_FAILURES;
    const count = Math.max(HOSTS_TRIED, isThorough ? Math.floor(this.#thoroughTries / (waiting + 4)) : 0);
    const among = (hosts: readonly number[]): Ejection | undefined => {
      if (isThorough) this.#thoroughTries -= Math.min(count, hosts.length);
      return this.#cheapestEjection(unit, this.#sample(unit, hosts, count), spareMigrations);
    };
    const [near, all] = [packing.candidates(unit), packing.units.candidates(unit)];
    // Ejecting a whole group is never the cheapest, so now and then a unit that keeps failing leads its group away.
    const leads = unit.groups.length > 0 && this.failures[unit.index]! % FAILURES_PER_GROUP_MOVE === 0;
    const group = leads ? unit.groups[this.random.below(unit.groups.length)] : undefined;
    return (
      (group && among(all.filter((host) => packing.countNear(group, host) === 0))) ??
      among(near) ??
      (near === all ? undefined : among(all))
    );
  }

  #cheapestEjection(unit: Unit, hosts: readonly number[], spareMigrations: number): Ejection | undefined {
    const { packing, random, failures } = this;
    const uprooted = (other: Unit): number => stayingOn(other, packing.hostOf[other.index]!);
    const bulk = this.#bulkOf(unit.demand);
    let allowance = 0;
    const costOf = (other: Unit): number => {
      const migrations = uprooted(other);
      if (migrations > allowance || packing.units.soleHost(other) !== undefined) return Infinity;
      // The smaller it is, the likelier it is to find a place.
      const otherBulk = this.#bulkOf(other.demand);
      return 0.5 + (otherBulk / (otherBulk + bulk) || 0) + failures[other.index]! + MIGRATION_COST * migrations;
    };
    let best: Ejection | undefined;
    for (const host of hosts) {
      if (!packing.units.allows(unit, host)) continue;
      this.budget.spend(WORK_PER_EJECTION_TRIED + 4 * packing.residents[host]!.length);
      allowance = spareMigrations + stayingOn(unit, host);
      const luck = random.fraction() * Math.min(1, failures[unit.index]! / 4);
      const handicap = luck - MIGRATION_COST * stayingOn(unit, host);
      const found = ejectionFrom(packing, unit, host, costOf, (best?.cost ?? Infinity) - handicap);
      if (found && sumOf(found.ejected, uprooted) <= allowance) best = { ...found, cost: found.cost + handicap };
    }
    return best;
  }

  #sample(unit: Unit, candidates: readonly number[], count: number): readonly number[] {
    if (candidates.length <= count) return candidates;
    const sample = [...unit.homes];
    // A run of neighbours would all be in one rack, so stride over the whole list.
    const stride = candidates.length / count;
    const start = this.random.fraction() * stride;
    for (let i = 0; i < count; i++) sample.push(candidates[Math.floor(start + i * stride)]!);
    return sample;
  }
}
