import { append, remove } from '../../collections/index.js';
import { NOWHERE, type Constraint } from '../instance.js';
import { breaches, overload, standingOf, sumDisjoint, type Standing, type Violation } from '../bound/violations.js';
import { byStrategy } from '../search/taste.js';
import { Packing } from '../search/packing.js';
import { migrationsTo, type Unit } from '../unit.js';
import type { Units } from '../units.js';
import type { Seats } from './party.js';

/** A host, or a constraint. */
type Source = number | Constraint;

/** The fleet as it stands while some units are lifted out and seated anew, and the migrations that this must cost. */
export class Tally {
  /** The units whose host is certain. */
  readonly #certain: Packing;
  /** Those, and the ones that may stay where they are. */
  readonly #likely: Packing;
  readonly #standing: Standing;
  readonly #residents = new Map<number, number[]>();
  readonly #violations = new Map<Source, Violation[]>();
  readonly #stale = new Set<Source>();
  /** Of units that are seated, or cannot stay. */
  #migrations = 0;

  constructor(readonly units: Units) {
    [this.#certain, this.#likely] = [new Packing(units), new Packing(units)];
    this.#standing = standingOf(units).standing;
    for (const unit of units.all) this.#admit(unit);
  }

  /** Counts the unit where the standing has it. */
  #admit(unit: Unit): void {
    this.#migrations += this.leastMigrations(unit);
    for (const vm of unit.vms) {
      const host = this.#standing.hostOf[vm]!;
      if (host === NOWHERE) continue;
      append(this.#residents, host, vm);
      this.#touch(unit, host);
      if (this.#likely.hostOf[unit.index] !== NOWHERE) continue;
      this.#likely.put(unit, host);
      if (!this.#standing.mayLeave[vm] && this.#certain.accepts(unit, host)) this.#certain.put(unit, host);
    }
  }

  leastMigrations(unit: Unit): number {
    return migrationsTo(unit, this.units.bestHome(unit) ?? NOWHERE);
  }

  /** From now on the unit counts only while it is seated. */
  lift(unit: Unit): void {
    this.#migrations -= this.leastMigrations(unit);
    this.#remove(unit);
  }

  /** Asks `question` while the units are lifted, and then puts them back. */
  without<Answer>(lifted: readonly Unit[], question: () => Answer): Answer {
    const { hostOf, mayLeave } = this.#standing;
    const vms = lifted.flatMap((unit) => unit.vms.map((vm) => ({ vm, host: hostOf[vm]!, loose: mayLeave[vm]! })));
    for (const unit of lifted) this.lift(unit);
    const answer = question();
    for (const { vm, host, loose } of vms) [hostOf[vm], mayLeave[vm]] = [host, loose];
    for (const unit of lifted) this.#admit(unit);
    return answer;
  }

  /** Whether the units that cannot make way leave it a place. */
  accepts(unit: Unit, host: number): boolean {
    return this.#certain.accepts(unit, host);
  }

  /** The lower the better. Infinity if another unit would have to make way. */
  rank(unit: Unit, host: number): number {
    return this.#likely.accepts(unit, host) ? byStrategy(this.#likely, host) : Infinity;
  }

  seat(unit: Unit, host: number): void {
    this.#migrations += migrationsTo(unit, host);
    this.#certain.put(unit, host);
    this.#likely.put(unit, host);
    for (const vm of unit.vms) {
      [this.#standing.hostOf[vm], this.#standing.mayLeave[vm]] = [host, 0];
      append(this.#residents, host, vm);
    }
    this.#touch(unit, host);
  }

  /** Asks `question` while the unit is seated. */
  with<Answer>(unit: Unit, host: number, question: () => Answer): Answer {
    this.seat(unit, host);
    const answer = question();
    this.unseat(unit);
    return answer;
  }

  /** What `migrations` would be with these seats. */
  migrationsWith(seats: Seats): number {
    for (const [unit, host] of seats) this.seat(unit, host);
    const { migrations } = this;
    for (const unit of seats.keys()) this.unseat(unit);
    return migrations;
  }

  unseat(unit: Unit): void {
    this.#migrations -= migrationsTo(unit, this.#certain.hostOf[unit.index]!);
    this.#remove(unit);
  }

  #remove(unit: Unit): void {
    for (const packing of [this.#certain, this.#likely]) if (packing.hostOf[unit.index] !== NOWHERE) packing.take(unit);
    for (const vm of unit.vms) {
      const host = this.#standing.hostOf[vm]!;
      if (host === NOWHERE) continue;
      this.#standing.hostOf[vm] = NOWHERE;
      remove(this.#residents.get(host)!, vm);
      this.#touch(unit, host);
    }
  }

  #touch(unit: Unit, host: number): void {
    this.#stale.add(host);
    for (const constraint of unit.constraints) this.#stale.add(constraint);
    for (const resident of this.#likely.residents[host]!) for (const apart of resident.aparts) this.#stale.add(apart);
  }

  /** No placement that has the seated units where they are moves fewer VMs, not counting those that are lifted. */
  get migrations(): number {
    for (const source of this.#stale) {
      const found =
        typeof source === 'number'
          ? [overload(this.units, this.#standing, source, this.#residents.get(source)!) ?? []].flat()
          : breaches(source, this.#standing, this.#residents);
      if (found.length > 0) this.#violations.set(source, found);
      else this.#violations.delete(source);
    }
    this.#stale.clear();
    return this.#migrations + sumDisjoint(this.units.instance, [...this.#violations.values()].flat()).migrations;
  }
}
