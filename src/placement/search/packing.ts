import { TOLERANCE } from '../../fleet/index.js';
import { NOWHERE } from '../instance.js';
import { Layout } from '../layout.js';
import { isolationOf, mustBeApart, shareOf, stayingOn, type Tie, type Unit } from '../unit.js';
import type { Units } from '../units.js';

const NOBODY: readonly Unit[] = [];
/** Up to this many members, a look at each is cheaper than a count for each domain. */
const FEW_MEMBERS = 32;

/** Some of the units on hosts. Search keeps the rules true in it, and works on getting the rest in. */
export class Packing {
  readonly hostOf: Int32Array;
  readonly residents: readonly Unit[][];
  readonly load: Float64Array;
  /** Counts every member of a unit that is on no host as one that moves. */
  migrations = 0;
  movedMemory = 0;
  /** By host: how many of its units do not run there now. */
  readonly newcomers: Int32Array;
  /** The hosts whose load changed lately. When it grows long, a new list takes its place. */
  changes: number[] = [];
  /** The load if every VM that migrates counted on both its hosts, and no new VM did. */
  readonly #loadInTransit: Float64Array;
  readonly #exclusives: Int32Array;
  /** By tie, for large ones: the members in each domain, and last in all. */
  readonly #counts = new Map<Tie, Int32Array>();
  #undo: { readonly unit: Unit; readonly host: number }[] | undefined;

  constructor(readonly units: Units) {
    const { hosts, home } = units.instance;
    this.hostOf = new Int32Array(units.all.length).fill(NOWHERE);
    this.residents = hosts.map(() => []);
    this.load = new Float64Array(units.room.length);
    this.newcomers = new Int32Array(hosts.length);
    this.#exclusives = new Int32Array(hosts.length);
    this.#loadInTransit = this.load.slice();
    for (const unit of units.all) {
      this.migrations += unit.homes.length;
      this.movedMemory += unit.memory;
    }
    const { vms } = units.scope;
    for (let at = 0; at < vms.length; at++) this.#carry(vms[at]!, home[vms[at]!]!, 1);
  }

  /** Every unit where the layout has it. */
  static of(units: Units, { hostOf }: Layout): Packing {
    const packing = new Packing(units);
    for (const unit of units.all) packing.put(unit, hostOf[unit.vms[0]!]!);
    return packing;
  }

  put(unit: Unit, host: number): void {
    this.#undo?.push({ unit, host: NOWHERE });
    this.hostOf[unit.index] = host;
    this.residents[host]!.push(unit);
    this.#account(unit, host, 1);
  }

  take(unit: Unit): void {
    const host = this.hostOf[unit.index]!;
    this.#undo?.push({ unit, host });
    this.hostOf[unit.index] = NOWHERE;
    const residents = this.residents[host]!;
    for (let at = residents.lastIndexOf(unit); at < residents.length - 1; at++) residents[at] = residents[at + 1]!;
    residents.pop();
    this.#account(unit, host, -1);
  }

  #account(unit: Unit, host: number, sign: 1 | -1): void {
    const { width } = this.units;
    const { demand, spreads, groups } = unit;
    for (let d = 0; d < width; d++) this.load[host * width + d]! += sign * demand[d]!;
    if (this.changes.push(host) > this.residents.length) this.changes = [];
    const staying = stayingOn(unit, host);
    this.migrations -= sign * staying;
    if (staying > 0) this.movedMemory -= (sign * unit.memory * staying) / unit.homes.length;
    else this.newcomers[host]! += sign;
    if (staying < unit.homes.length)
      for (const vm of unit.vms) if (this.units.instance.home[vm] !== host) this.#carry(vm, host, sign);
    if (isolationOf(unit)) this.#exclusives[host]! += sign;
    for (let at = 0; at < spreads.length; at++) this.#count(spreads[at]!, host, sign);
    for (let at = 0; at < groups.length; at++) this.#count(groups[at]!, host, sign);
  }

  #carry(vm: number, host: number, sign: number): void {
    const { width, instance } = this.units;
    if (instance.home[vm] === NOWHERE) return;
    for (let d = 0; d < width; d++) this.#loadInTransit[host * width + d]! += sign * instance.shapes[vm]![d]!;
  }

  #count(tie: Tie, host: number, sign: number): void {
    if (tie.members.length <= FEW_MEMBERS) return;
    const counts = this.#countsOf(tie);
    counts[tie.domains.of[host]!]! += sign;
    counts[counts.length - 1]! += sign;
  }

  #countsOf(tie: Tie): Int32Array {
    let counts = this.#counts.get(tie);
    if (!counts) this.#counts.set(tie, (counts = new Int32Array(tie.domains.hosts.length + 1)));
    return counts;
  }

  /** How many of the tie's members are in the host's domain, or else how many are in other domains. */
  countNear(tie: Tie, host: number, inside = true): number {
    const { members, domains } = tie;
    const domain = domains.of[host]!;
    if (members.length > FEW_MEMBERS) {
      const counts = this.#countsOf(tie);
      return inside ? counts[domain]! : counts[counts.length - 1]! - counts[domain]!;
    }
    let count = 0;
    for (let at = 0; at < members.length; at++) {
      const other = this.hostOf[members[at]!.index]!;
      if (other !== NOWHERE && (domains.of[other] === domain) === inside) count++;
    }
    return count;
  }

  #membersNear({ members, domains }: Tie, host: number, inside: boolean): Unit[] {
    return members.filter(({ index }) => {
      const other = this.hostOf[index]!;
      return other !== NOWHERE && (domains.of[other] === domains.of[host]) === inside;
    });
  }

  /** Keeps what `change` did only if it returns true. */
  attempt(change: () => boolean): boolean {
    const outer = this.#undo;
    const undo = (this.#undo = outer ?? []);
    const start = undo.length;
    const kept = change();
    this.#undo = undefined;
    while (!kept && undo.length > start) {
      const { unit, host } = undo.pop()!;
      if (host === NOWHERE) this.take(unit);
      else this.put(unit, host);
    }
    this.#undo = outer;
    return kept;
  }

  /** Every host that could accept the unit while its groups stay where they are, and maybe others. */
  candidates(unit: Unit): readonly number[] {
    let hosts = this.units.candidates(unit);
    for (const { members, domains } of unit.groups) {
      const anchor = members.find((member) => member !== unit && this.hostOf[member.index] !== NOWHERE);
      const near = anchor && domains.hosts[domains.of[this.hostOf[anchor.index]!]!];
      if (near && near.length < hosts.length) hosts = near;
    }
    return hosts;
  }

  /** Whether a unit that is on no host can join those on this one. */
  accepts(unit: Unit, host: number): boolean {
    return this.hasRoom(unit.demand, host) && this.rulesAccept(unit, host) && this.units.allows(unit, host);
  }

  /** Whether a migration to the host would not have to wait for another to leave it. */
  hasRoomAtOnce(demand: Float64Array, host: number): boolean {
    const { width, room } = this.units;
    for (let d = 0, at = host * width; d < width; d++, at++)
      if (Math.max(this.load[at]!, this.#loadInTransit[at]!) + demand[d]! > room[at]! + TOLERANCE) return false;
    return true;
  }

  hasRoom(demand: Float64Array, host: number): boolean {
    const { width, room } = this.units;
    for (let d = 0, at = host * width; d < width; d++, at++)
      if (this.load[at]! + demand[d]! > room[at]! + TOLERANCE) return false;
    return true;
  }

  /** Whether it runs an isolated unit. */
  isReserved(host: number): boolean {
    return this.#exclusives[host]! > 0;
  }

  isOverfull(host: number): boolean {
    const { width, room } = this.units;
    for (let at = host * width; at < (host + 1) * width; at++) if (this.load[at]! > room[at]! + TOLERANCE) return true;
    return false;
  }

  rulesAccept(unit: Unit, host: number): boolean {
    for (const spread of unit.spreads)
      if (this.countNear(spread, host) + shareOf(unit, spread) > spread.constraint.max) return false;
    for (const group of unit.groups) if (this.countNear(group, host, false) > 0) return false;
    return !this.#meetsStranger(unit, host);
  }

  /** Whether the rules would accept a unit on another host than its own. */
  mayShift(unit: Unit, from: number, to: number): boolean {
    for (const spread of unit.spreads) {
      if (spread.domains.of[from] === spread.domains.of[to]) continue;
      if (this.countNear(spread, to) + shareOf(unit, spread) > spread.constraint.max) return false;
    }
    for (const { domains } of unit.groups) if (domains.of[from] !== domains.of[to]) return false;
    return !this.#meetsStranger(unit, to);
  }

  #meetsStranger(unit: Unit, host: number): boolean {
    if (unit.aparts.length === 0) return this.isReserved(host);
    return this.residents[host]!.some((resident) => mustBeApart(unit, resident));
  }

  /** The residents that may not share a host with the unit. */
  strangers(unit: Unit, host: number): readonly Unit[] {
    if (!this.#meetsStranger(unit, host)) return NOBODY;
    return this.residents[host]!.filter((resident) => mustBeApart(unit, resident));
  }

  /** The units that must make way for the rules to accept this one: the cheapest, where there is a choice. */
  opponents(unit: Unit, host: number, costOf: (unit: Unit) => number): readonly Unit[] {
    if (this.rulesAccept(unit, host)) return NOBODY;
    const opponents = new Set(this.strangers(unit, host));
    for (const group of unit.groups) for (const other of this.#membersNear(group, host, false)) opponents.add(other);
    for (const spread of unit.spreads) {
      const places = spread.constraint.max - shareOf(unit, spread);
      if (this.countNear(spread, host) <= places) continue;
      const staying = this.#membersNear(spread, host, true).filter((other) => !opponents.has(other));
      staying.sort((a, b) => costOf(a) - costOf(b) || 0);
      for (const other of staying.slice(0, Math.max(0, staying.length - places))) opponents.add(other);
    }
    return [...opponents];
  }

  /** By how much the host is over its room in each dimension; negative where there is room left. */
  excess(host: number): number[] {
    const { width, room } = this.units;
    const excess: number[] = [];
    for (let at = host * width; at < (host + 1) * width; at++) excess.push(this.load[at]! - room[at]!);
    return excess;
  }

  toLayout(): Layout {
    const { instance, scope, unitOf } = this.units;
    const hostOf = new Int32Array(instance.vms.length).fill(NOWHERE);
    for (const vm of scope.vms) hostOf[vm] = this.hostOf[unitOf[vm]!.index]!;
    return new Layout(instance, hostOf);
  }
}
