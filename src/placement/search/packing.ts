import { TOLERANCE } from '../../fleet/index.js';
import { append, remove, sumOf } from '../../collections/index.js';
import { NOWHERE, type Colocate, type Spread } from '../instance.js';
import { Layout } from '../layout.js';
import { isExclusive, migrationsTo, mustBeApart, type Unit, type Units } from '../units.js';

const NOBODY: readonly Unit[] = [];

/** Some of the units on hosts. Search keeps it free of violations, and works on getting the rest in. */
export class Packing {
  readonly hostOf: Int32Array;
  readonly residents: readonly Unit[][];
  readonly load: Float64Array;
  /** Counts every member of a unit that is on no host as one that moves. */
  migrations: number;
  movedMemory: number;
  readonly #exclusives: Int32Array;
  /** A unit is listed once for each of its members that the constraint names. */
  readonly #occupants = new Map<Spread | Colocate, Map<number, Unit[]>>();
  #undo: [Unit, number][] | undefined;

  constructor(readonly units: Units) {
    const { hosts } = units.instance;
    this.hostOf = new Int32Array(units.all.length).fill(NOWHERE);
    this.residents = hosts.map(() => []);
    this.load = new Float64Array(units.room.length);
    this.#exclusives = new Int32Array(hosts.length);
    this.migrations = sumOf(units.all, (unit) => unit.homes.length);
    this.movedMemory = sumOf(units.all, (unit) => unit.memory);
  }

  put(unit: Unit, host: number): void {
    this.#undo?.push([unit, NOWHERE]);
    this.hostOf[unit.index] = host;
    this.residents[host]!.push(unit);
    this.#account(unit, host, 1);
  }

  take(unit: Unit): void {
    const host = this.hostOf[unit.index]!;
    this.#undo?.push([unit, host]);
    this.hostOf[unit.index] = NOWHERE;
    remove(this.residents[host]!, unit);
    this.#account(unit, host, -1);
  }

  #account(unit: Unit, host: number, sign: 1 | -1): void {
    const { width } = this.units;
    for (let d = 0; d < width; d++) this.load[host * width + d]! += sign * unit.demand[d]!;
    const staying = unit.homes.length - migrationsTo(unit, host);
    this.migrations -= sign * staying;
    if (staying > 0) this.movedMemory -= (sign * unit.memory * staying) / unit.homes.length;
    if (isExclusive(unit)) this.#exclusives[host]! += sign;
    const note = (constraint: Spread | Colocate): void => {
      const [byDomain, domain] = [this.occupants(constraint), constraint.domains.of[host]!];
      if (sign > 0) append(byDomain, domain, unit);
      else if (byDomain.get(domain)!.length === 1) byDomain.delete(domain);
      else remove(byDomain.get(domain)!, unit);
    };
    for (const { constraint, members } of unit.spreads) for (let i = 0; i < members; i++) note(constraint);
    for (const constraint of unit.colocates) note(constraint);
  }

  occupants(constraint: Spread | Colocate): Map<number, Unit[]> {
    let byDomain = this.#occupants.get(constraint);
    if (!byDomain) this.#occupants.set(constraint, (byDomain = new Map<number, Unit[]>()));
    return byDomain;
  }

  /** Keeps what `change` did only if it returns true. */
  attempt(change: () => boolean): boolean {
    const undo: [Unit, number][] = (this.#undo = []);
    const kept = change();
    this.#undo = undefined;
    if (kept) return true;
    for (const [unit, host] of undo.reverse())
      if (host === NOWHERE) this.take(unit);
      else this.put(unit, host);
    return false;
  }

  /** Whether a unit that is on no host can join those on this one. */
  accepts(unit: Unit, host: number): boolean {
    return this.hasRoom(unit, host) && this.units.allows(unit, host) && this.rulesAccept(unit, host);
  }

  hasRoom({ demand }: Unit, host: number): boolean {
    const { width, room } = this.units;
    for (let d = 0, at = host * width; d < width; d++, at++)
      if (this.load[at]! + demand[d]! > room[at]! + TOLERANCE) return false;
    return true;
  }

  rulesAccept(unit: Unit, host: number): boolean {
    for (const { constraint, members } of unit.spreads) {
      const there = this.occupants(constraint).get(constraint.domains.of[host]!)?.length ?? 0;
      if (there + members > constraint.max) return false;
    }
    for (const constraint of unit.colocates) {
      const byDomain = this.occupants(constraint);
      if (byDomain.size > 0 && !byDomain.has(constraint.domains.of[host]!)) return false;
    }
    return this.#strangers(unit, host).length === 0;
  }

  #strangers(unit: Unit, host: number): readonly Unit[] {
    if (unit.aparts.length === 0 && this.#exclusives[host] === 0) return NOBODY;
    return this.residents[host]!.filter((resident) => mustBeApart(unit, resident));
  }

  /** The units that cannot stay where they are while this one is on the host. */
  parted(unit: Unit, host: number): Set<Unit> {
    const parted = new Set(this.#strangers(unit, host));
    for (const constraint of unit.colocates)
      for (const [domain, others] of this.occupants(constraint))
        if (domain !== constraint.domains.of[host]) for (const other of others) parted.add(other);
    return parted;
  }

  /** The units that must make way for the rules to accept this one: the cheapest, where there is a choice. */
  opponents(unit: Unit, host: number, costOf: (unit: Unit) => number): Set<Unit> {
    const opponents = this.parted(unit, host);
    for (const { constraint, members } of unit.spreads) {
      const there = this.occupants(constraint).get(constraint.domains.of[host]!) ?? [];
      const staying = there.filter((other) => !opponents.has(other));
      const surplus = staying.length + members - constraint.max;
      if (surplus <= 0) continue;
      staying.sort((a, b) => costOf(a) - costOf(b) || 0);
      for (const other of staying.slice(0, surplus)) opponents.add(other);
    }
    return opponents;
  }

  /** By how much the host is over its room in each dimension; negative where there is room left. */
  excess(host: number): number[] {
    const { width, room } = this.units;
    const excess: number[] = [];
    for (let at = host * width; at < (host + 1) * width; at++) excess.push(this.load[at]! - room[at]!);
    return excess;
  }

  toLayout(): Layout {
    const hostOf = new Int32Array(this.units.instance.vms.length).fill(NOWHERE);
    for (const unit of this.units.all) for (const vm of unit.vms) hostOf[vm] = this.hostOf[unit.index]!;
    return new Layout(this.units.instance, hostOf);
  }
}
