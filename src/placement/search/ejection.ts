import { sumOf } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { isolationOf, stayingOn, type Unit } from '../unit.js';
import { HostChooser } from './choose-host.js';
import { ejectionFrom, fewestToLeave, type Ejection } from './make-way.js';
import type { Packing } from './packing.js';
import type { Random } from './random.js';
import { snugly } from './taste.js';
import { Vacancies } from './vacancies.js';

const HOSTS_TRIED = 64;
/** Where VMs may be uprooted, the best host may save a migration. So this many hosts are shared among the first tries. */
const HOSTS_TRIED_THOROUGHLY = 400_000;
const FAILURES_PER_GROUP_MOVE = 5;
const WORK_PER_EJECTION_TRIED = 60;
const LONGEST_RING_SEEN = 8;
/** Costs are in failures to find a unit a host. */
const LEAST_COST = 0.5;
const MIGRATION_COST = 2;
/** To eject a unit for which no host has room is to put off another ejection. */
const COST_OF_NO_VACANCY = 3;

/**
 * Ejection chains. A unit that fits nowhere takes the place of others, which then look for a place in their turn.
 * Each failure makes a unit dearer to eject, so the hard ones settle and the chain ends in ones that fit anywhere.
 */
export class EjectionChains {
  /** By unit: how often it found no free place. */
  readonly failures: Float64Array;
  /** How many units are yet to have their turn, beside those of the pool in hand. */
  queued = 0;
  /** Whether a unit may take the place of one that waits for its own. No order of steps may reach that. */
  mayCloseRings = false;
  /** How much dearer than the best a host may be, and yet be chosen by chance. */
  boldness = 0;
  readonly #chooser: HostChooser;
  readonly #vacancies: Vacancies;
  /** By unit: its failures in this drain, and the units that have any. */
  readonly #recentFailures: Int32Array;
  readonly #failed: number[] = [];
  /** By unit: the one that took its place where it runs now. */
  readonly #successors = new Map<Unit, Unit>();
  /** To eject an isolated unit is to put off the clearing of a whole host. */
  readonly #costOfClearing: number;
  #thoroughTries = HOSTS_TRIED_THOROUGHLY;

  constructor(
    private readonly packing: Packing,
    private readonly random: Random,
    private readonly budget: Budget,
  ) {
    const { all, everyHost } = packing.units;
    this.failures = new Float64Array(all.length);
    this.#recentFailures = new Int32Array(all.length);
    this.#chooser = new HostChooser(packing, snugly, budget);
    this.#vacancies = new Vacancies(packing, budget);
    this.#costOfClearing = ((1 + MIGRATION_COST) * all.length) / everyHost.length;
  }

  /** Works on the pool until it is empty, or `patience` ejections in a row have not made it smaller than ever. */
  drain(pool: Unit[], maxMigrations: number, patience: number): boolean {
    const { packing, budget } = this;
    for (const index of this.#failed.splice(0)) this.#recentFailures[index] = 0;
    let smallest = pool.length;
    for (let stalled = 0; pool.length > 0;) {
      if (pool.length < smallest) [smallest, stalled] = [pool.length, 0];
      if (stalled > patience) return false;
      const unit = pool.pop()!;
      const barred = this.#homesOfWaiters(unit);
      const free = this.#chooser.choose(unit, barred);
      if (free !== undefined) {
        packing.put(unit, free);
        continue;
      }
      if (budget.isSpent) {
        pool.push(unit);
        return false;
      }
      stalled++;
      this.failures[unit.index]!++;
      if (this.#recentFailures[unit.index]!++ === 0) this.#failed.push(unit.index);
      const ejection = this.#findEjection(unit, barred, maxMigrations - packing.migrations, pool.length + this.queued);
      if (ejection) this.#carryOut(unit, ejection, pool);
      else pool.unshift(unit);
    }
    return true;
  }

  #carryOut(unit: Unit, { host, ejected }: Ejection, pool: Unit[]): void {
    const { packing } = this;
    const { bulks } = packing.units;
    for (const other of ejected) {
      if (stayingOn(other, packing.hostOf[other.index]!) > 0) this.#successors.set(other, unit);
      packing.take(other);
    }
    packing.put(unit, host);
    // The largest is taken up first.
    for (const other of ejected.toSorted((a, b) => bulks[a.index]! - bulks[b.index]!)) pool.push(other);
  }

  /** The hosts where the units run that wait, directly or in turn, for this one to leave its own. */
  #homesOfWaiters(unit: Unit): number[] {
    const homes: number[] = [];
    let ahead = unit;
    for (let length = 0; length < LONGEST_RING_SEEN && !this.mayCloseRings; length++) {
      const next = this.#successors.get(ahead);
      if (!next || !ahead.homes.includes(this.packing.hostOf[next.index]!)) break;
      homes.push(...next.homes.filter((home) => !unit.homes.includes(home)));
      ahead = next;
    }
    return homes;
  }

  #findEjection(unit: Unit, barred: readonly number[], spareMigrations: number, waiting: number): Ejection | undefined {
    const { packing } = this;
    const isThorough = spareMigrations > 0 && this.#recentFailures[unit.index] === 1;
    const count = Math.max(HOSTS_TRIED, isThorough ? Math.floor(this.#thoroughTries / (2 * waiting + 8)) : 0);
    const among = (hosts: readonly number[]): Ejection | undefined => {
      if (isThorough) this.#thoroughTries -= Math.min(count, hosts.length);
      const sample = this.#sample(unit, hosts, count);
      const open = barred.length > 0 ? sample.filter((host) => !barred.includes(host)) : sample;
      return this.#cheapestEjection(unit, open, spareMigrations);
    };
    const [near, all] = [packing.candidates(unit), packing.units.candidates(unit)];
    // Ejecting a whole group is never the cheapest, so now and then a unit that keeps failing leads its group away.
    const leads = unit.groups.length > 0 && this.failures[unit.index]! % FAILURES_PER_GROUP_MOVE === 0;
    const group = leads ? this.random.pick(unit.groups) : undefined;
    return (
      (group && among(all.filter((host) => packing.countNear(group, host) === 0))) ??
      among(near) ??
      (near === all ? undefined : among(all))
    );
  }

  #cheapestEjection(unit: Unit, hosts: readonly number[], spareMigrations: number): Ejection | undefined {
    const { packing, random } = this;
    const uprooted = (other: Unit): number => stayingOn(other, packing.hostOf[other.index]!);
    const isolation = isolationOf(unit);
    const { bulks } = packing.units;
    const bulk = bulks[unit.index]!;
    let allowance = 0;
    const costOf = (other: Unit): number => {
      const migrations = uprooted(other);
      if (migrations > allowance || packing.units.soleHost(other) !== undefined) return Infinity;
      const cost = LEAST_COST + this.#recentFailures[other.index]! + MIGRATION_COST * migrations;
      if (isolationOf(other) !== undefined && isolationOf(other) !== isolation) return cost + this.#costOfClearing;
      // The smaller it is, the likelier it is to find a place.
      const size = bulks[other.index]! / (bulks[other.index]! + bulk) || 0;
      return cost + size + (this.#vacancies.exist(other) ? 0 : COST_OF_NO_VACANCY);
    };

    const chance = Math.max(this.boldness, Math.min(1, this.failures[unit.index]! / 4));
    let best: Ejection | undefined;
    for (const host of hosts) {
      const residents = packing.residents[host]!;
      this.budget.spend(4 + residents.length);
      if (!packing.units.allows(unit, host)) continue;
      allowance = spareMigrations + stayingOn(unit, host);
      const handicap = random.fraction() * chance - MIGRATION_COST * stayingOn(unit, host);
      const below = (best?.cost ?? Infinity) - handicap;
      const count = isolation && !packing.isReserved(host) ? residents.length : fewestToLeave(packing, unit, host);
      const settled = Math.max(0, count - packing.newcomers[host]!);
      if (settled > allowance || count * LEAST_COST + settled * MIGRATION_COST >= below) continue;
      this.budget.spend(WORK_PER_EJECTION_TRIED + 16 * residents.length);
      const found = ejectionFrom(packing, unit, host, costOf, below);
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
