import { groupBy } from '../collections/index.js';
import { sideOf, type Apart, type Constraint, type Domains, type Spread } from './instance.js';

/** VMs that must share a host, and so are placed as one. Most units are one VM. */
export interface Unit {
  readonly index: number;
  readonly vms: readonly number[];
  /** By dimension, and last the number of VMs. */
  readonly demand: Float64Array;
  /** The host of each member that exists already. */
  readonly homes: readonly number[];
  /** Of the members that exist already. */
  readonly memory: number;
  /** Every constraint that names a member. */
  constraints: readonly Constraint[];
  /** Each is listed once for every member that it names. */
  spreads: readonly SpreadTie[];
  groups: readonly Group[];
  aparts: readonly Apart[];
}

/** Units that are counted by the domain of their hosts. */
export interface Tie {
  readonly domains: Domains;
  readonly members: readonly Unit[];
}

/** A unit is a member once for each of its VMs that the constraint names. */
export interface SpreadTie extends Tie {
  readonly constraint: Spread;
}

/** Units that must share a domain, by one constraint or by a chain of them. */
export interface Group extends Tie {
  /** By domain, where known: whether it could hold the group if it were empty. */
  readonly fits: Map<number, boolean>;
}

export function migrationsTo({ homes }: Unit, host: number): number {
  let count = 0;
  for (let at = 0; at < homes.length; at++) if (homes[at] !== host) count++;
  return count;
}

/** How many members run on the host now. */
export function stayingOn(unit: Unit, host: number): number {
  return unit.homes.length - migrationsTo(unit, host);
}

/** How many of the unit's VMs the spread names. */
export function shareOf(unit: Unit, spread: SpreadTie): number {
  return unit.vms.length === 1 ? 1 : unit.spreads.filter((one) => one === spread).length;
}

export function isolationOf({ aparts }: Unit): Apart | undefined {
  return aparts.length === 0 ? undefined : aparts.find((apart) => apart.exclusive);
}

/** A constraint that keeps apart VMs of one unit. */
export function innerClash(unit: Unit): Constraint | undefined {
  if (unit.vms.length === 1) return undefined;
  return (
    unit.spreads.find((spread) => shareOf(unit, spread) > spread.constraint.max)?.constraint ??
    unit.aparts.find((apart) => groupBy(unit.vms, (vm) => sideOf(apart, vm)).size > 1)
  );
}

function sideOfUnit(apart: Apart, unit: Unit): number | undefined {
  for (const vm of unit.vms) {
    const side = sideOf(apart, vm);
    if (side !== undefined) return side;
  }
  return undefined;
}

function excludes(unit: Unit, other: Unit): boolean {
  for (const apart of unit.aparts) {
    const side = sideOfUnit(apart, other);
    if (side !== undefined && side !== sideOfUnit(apart, unit)) return true;
  }
  return false;
}

export function mustBeApart(a: Unit, b: Unit): boolean {
  return excludes(a, b) || excludes(b, a);
}
