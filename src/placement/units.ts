import { TOLERANCE } from '../fleet/index.js';
import { connectedSets, groupBy, leastBy, sumOf } from '../collections/index.js';
import { admits, movedMemory, NOWHERE, sideOf, slotsOn } from './instance.js';
import type { Apart, Colocate, Constraint, Instance, Scope, Spread } from './instance.js';

/** VMs that must share a host, and so are placed as one. Most units are one VM. */
export interface Unit {
  readonly index: number;
  readonly vms: readonly number[];
  /** By dimension, and last the number of VMs. */
  readonly demand: readonly number[];
  /** The host of each member that exists already. */
  readonly homes: readonly number[];
  /** Of the members that exist already. */
  readonly memory: number;
  /** Every constraint that names a member. */
  readonly constraints: Constraint[];
  /** With the number of members that each names. */
  readonly spreads: { readonly constraint: Spread; readonly members: number }[];
  /** Those within a label. */
  readonly colocates: Colocate[];
  readonly aparts: Apart[];
}

export function migrationsTo(unit: Unit, host: number): number {
  let count = 0;
  for (const home of unit.homes) if (home !== host) count++;
  return count;
}

export function isExclusive(unit: Unit): boolean {
  return unit.aparts.some((apart) => apart.exclusive);
}

/** A scope in which every constraint is to hold, in the form that search, bounds and proofs work on. */
export class Units {
  readonly all: readonly Unit[];
  readonly unitOf = new Map<number, Unit>();
  /** The dimensions, and one more for the number of VMs, which turns a limit into a capacity. */
  readonly width: number;
  readonly room: Float64Array;
  readonly #everyHost: readonly number[];
  readonly #soleHosts = new Map<Unit, number | undefined>();

  constructor(
    readonly instance: Instance,
    readonly scope: Scope,
  ) {
    this.width = instance.dimensions.length + 1;
    this.room = this.#roomWithSlots();
    this.#everyHost = [...instance.hosts.keys()];
    const inScope = new Set(scope.vms);
    const merges = scope.constraints
      .filter((constraint) => constraint.type === 'colocate' && constraint.domains.label === undefined)
      .map((constraint) => constraint.vms.filter((vm) => inScope.has(vm)));
    this.all = connectedSets(scope.vms, merges).map((vms, index) => this.#newUnit(vms, index));
    for (const constraint of scope.constraints) this.#attach(constraint);
  }

  #roomWithSlots(): Float64Array {
    const { instance, width } = this;
    const room = new Float64Array(instance.hosts.length * width).fill(Infinity);
    for (const host of instance.hosts.keys())
      for (let d = 0; d < width - 1; d++) room[host * width + d] = instance.room[host * (width - 1) + d]!;
    for (const constraint of this.scope.constraints) {
      if (constraint.type !== 'limit') continue;
      for (const host of constraint.hosts) {
        const at = (host + 1) * width - 1;
        room[at] = Math.min(room[at]!, slotsOn(instance, constraint, host));
      }
    }
    return room;
  }

  #newUnit(vms: readonly number[], index: number): Unit {
    const { instance } = this;
    const { dimensions, demand, home } = instance;
    const existing = vms.filter((vm) => home[vm] !== NOWHERE);
    const unit: Unit = {
      index,
      vms,
      demand: [...dimensions.map((_, d) => sumOf(vms, (vm) => demand[vm * dimensions.length + d]!)), vms.length],
      homes: existing.map((vm) => home[vm]!),
      memory: sumOf(existing, (vm) => movedMemory(instance, vm)),
      constraints: [],
      spreads: [],
      colocates: [],
      aparts: [],
    };
    for (const vm of vms) this.unitOf.set(vm, unit);
    return unit;
  }

  #attach(constraint: Constraint): void {
    const named = groupBy(constraint.vms, (vm) => this.unitOf.get(vm));
    for (const [unit, vms] of named) {
      unit.constraints.push(constraint);
      if (constraint.type === 'apart') unit.aparts.push(constraint);
      else if (constraint.type === 'colocate' && named.size > 1) unit.colocates.push(constraint);
      else if (constraint.type === 'spread' && constraint.vms.length > constraint.max)
        unit.spreads.push({ constraint, members: vms.length });
    }
  }

  /** The most VMs that the host's limits allow. */
  slots(host: number): number {
    return this.room[(host + 1) * this.width - 1]!;
  }

  /** Whether the unit could be on the host if it were empty. */
  allows(unit: Unit, host: number): boolean {
    const { width, room } = this;
    for (let d = 0; d < width; d++) if (unit.demand[d]! > room[host * width + d]! + TOLERANCE) return false;
    for (const constraint of unit.constraints) if (!admits(this.instance, constraint, host)) return false;
    return true;
  }

  /** Every host that the unit is allowed on, and maybe others. */
  candidates(unit: Unit): readonly number[] {
    const pins = unit.constraints.flatMap((constraint) => (constraint.type === 'pin' ? [constraint.hosts] : []));
    const narrowest = leastBy(pins, (hosts) => hosts.size);
    return narrowest ? [...narrowest] : this.#everyHost;
  }

  /** The one host that the unit is allowed on: undefined if there are several, NOWHERE if there is none. */
  soleHost(unit: Unit): number | undefined {
    if (!this.#soleHosts.has(unit)) this.#soleHosts.set(unit, this.#findSoleHost(unit));
    return this.#soleHosts.get(unit);
  }

  #findSoleHost(unit: Unit): number | undefined {
    let sole = NOWHERE;
    for (const host of this.candidates(unit)) {
      if (!this.allows(unit, host)) continue;
      if (sole !== NOWHERE) return undefined;
      sole = host;
    }
    return sole;
  }

  /** The allowed host on which most members are already, if any is. */
  bestHome(unit: Unit): number | undefined {
    return leastBy(unit.homes, (host) => (this.allows(unit, host) ? migrationsTo(unit, host) : Infinity));
  }
}

/** A constraint that keeps apart VMs of one unit. */
export function innerClash(unit: Unit): Constraint | undefined {
  if (unit.vms.length === 1) return undefined;
  return (
    unit.spreads.find(({ constraint, members }) => members > constraint.max)?.constraint ??
    unit.aparts.find((apart) => groupBy(unit.vms, (vm) => sideOf(apart, vm)).size > 1)
  );
}

export function sideOfUnit(apart: Apart, unit: Unit): number | undefined {
  for (const vm of unit.vms) {
    const side = sideOf(apart, vm);
    if (side !== undefined) return side;
  }
  return undefined;
}

function excludes(unit: Unit, other: Unit): boolean {
  return unit.aparts.some((apart) => {
    const side = sideOfUnit(apart, other);
    return side !== undefined && side !== sideOfUnit(apart, unit);
  });
}

export function mustBeApart(a: Unit, b: Unit): boolean {
  return excludes(a, b) || excludes(b, a);
}
