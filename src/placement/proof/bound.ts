import { TOLERANCE } from '../../fleet/index.js';
import { groupBy, sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import { movedMemory, NOWHERE, sideOf, type Constraint, type Instance } from '../instance.js';
import { migrationsTo } from '../unit.js';
import type { Units } from '../units.js';

export interface MigrationBound {
  readonly migrations: number;
  /** The least memory that so few migrations can carry. */
  readonly memory: number;
}

/** At least `need` of the VMs must leave their hosts. */
export interface Violation {
  readonly vms: readonly number[];
  readonly need: number;
  /** The least memory of so many that would do, where that is more than that of the smallest. */
  readonly memory?: number;
}

/** VMs whose host is certain, and VMs that may stay where they are. Those of neither kind are left out of the count. */
export interface Standing {
  readonly hostOf: Int32Array;
  readonly mayLeave: Uint8Array;
}

const COVER_NODES = 5000;

export function standingOf(units: Units): { standing: Standing; forced: Violation[] } {
  const { instance } = units;
  const standing = {
    hostOf: new Int32Array(instance.vms.length).fill(NOWHERE),
    mayLeave: new Uint8Array(instance.vms.length),
  };
  const forced: Violation[] = [];
  for (const unit of units.all) {
    const sole = units.soleHost(unit);
    const home = units.bestHome(unit);
    const existing = unit.vms.filter((vm) => instance.home[vm] !== NOWHERE);
    const need = migrationsTo(unit, home ?? NOWHERE);
    if (need > 0) forced.push({ vms: existing.filter((vm) => sole === undefined || instance.home[vm] !== sole), need });
    if (sole !== undefined) for (const vm of unit.vms) standing.hostOf[vm] = sole;
    else if (need === 0) for (const vm of existing) [standing.hostOf[vm], standing.mayLeave[vm]] = [home!, 1];
  }
  return { standing, forced };
}

/** Counts the VMs that cannot stay, and adds what violations that share no VM each need. */
export function migrationBound(units: Units): MigrationBound {
  const { instance } = units;
  const { standing, forced } = standingOf(units);
  const residents = groupBy(units.scope.vms, (vm) =>
    standing.hostOf[vm] === NOWHERE ? undefined : standing.hostOf[vm],
  );
  const ofHosts = [...residents].flatMap(([host, vms]) => overload(units, standing, host, vms) ?? []);
  const ofRules = units.scope.constraints.flatMap((constraint) => breaches(constraint, standing, residents));
  ofRules.sort((a, b) => b.need / b.vms.length - a.need / a.vms.length);
  const hostsFirst = sumDisjoint(instance, [...forced, ...ofHosts, ...ofRules]);
  const rulesFirst = sumDisjoint(instance, [...forced, ...ofRules, ...ofHosts]);
  return (hostsFirst.migrations - rulesFirst.migrations || hostsFirst.memory - rulesFirst.memory) > 0
    ? hostsFirst
    : rulesFirst;
}

export function sumDisjoint(instance: Instance, violations: readonly Violation[]): MigrationBound {
  const counted = new Set<number>();
  let [migrations, memory] = [0, 0];
  for (const violation of violations) {
    const fresh = violation.vms.filter((vm) => !counted.has(vm));
    const need = violation.need - (violation.vms.length - fresh.length);
    if (need <= 0) continue;
    for (const vm of fresh) counted.add(vm);
    const smallest = fresh
      .map((vm) => movedMemory(instance, vm))
      .sort((a, b) => a - b)
      .slice(0, need);
    migrations += need;
    memory += (need === violation.need ? violation.memory : undefined) ?? sumOf(smallest, (amount) => amount);
  }
  return { migrations, memory };
}

export function overload(
  units: Units,
  { mayLeave }: Standing,
  host: number,
  vms: readonly number[],
): Violation | undefined {
  const { instance, width, room } = units;
  const amount = (vm: number, d: number): number => (d < width - 1 ? instance.demand[vm * (width - 1) + d]! : 1);
  const excess = Array.from({ length: width }, (_, d) => sumOf(vms, (vm) => amount(vm, d)) - room[host * width + d]!);
  if (excess.every((over) => over <= TOLERANCE)) return undefined;

  const loose = vms.filter((vm) => mayLeave[vm]);
  const items = loose.map((vm) => ({ demand: excess.map((_, d) => amount(vm, d)), memory: movedMemory(instance, vm) }));
  const allMemory = sumOf(items, (item) => item.memory) + 1;
  const cover = cheapestCover(items, excess, (item) => allMemory + item.memory, { nodes: COVER_NODES });
  if (cover?.proved) return { vms: loose, need: cover.items.length, memory: sumOf(cover.items, (item) => item.memory) };

  const needs = excess.map((over, d) => {
    const largestFirst = loose.map((vm) => amount(vm, d)).sort((a, b) => b - a);
    let count = 0;
    for (let left = over; left > TOLERANCE && count < largestFirst.length; count++) left -= largestFirst[count]!;
    return count;
  });
  return { vms: loose, need: Math.max(...needs) };
}

export function breaches(
  constraint: Constraint,
  { hostOf, mayLeave }: Standing,
  residents: ReadonlyMap<number, readonly number[]>,
): Violation[] {
  const placed = constraint.vms.filter((vm) => hostOf[vm] !== NOWHERE);
  const loose = (vms: readonly number[]): number[] => vms.filter((vm) => mayLeave[vm]);
  const allButOneGroup = (byGroup: Map<number, number[]>): Violation[] => {
    if (byGroup.size < 2) return [];
    const groups = [...byGroup.values()];
    const anchored = groups.find((group) => group.some((vm) => !mayLeave[vm]));
    const vms = loose(groups.filter((group) => group !== anchored).flat());
    const staying = anchored ? 0 : groups.reduce((most, group) => Math.max(most, group.length), 0);
    return [{ vms, need: vms.length - staying }];
  };
  switch (constraint.type) {
    case 'spread': {
      const byDomain = groupBy(placed, (vm) => constraint.domains.of[hostOf[vm]!]);
      const crowded = [...byDomain.values()].filter((vms) => vms.length > constraint.max);
      return crowded.map((vms) => ({ vms: loose(vms), need: vms.length - constraint.max }));
    }
    case 'colocate':
      return allButOneGroup(groupBy(placed, (vm) => constraint.domains.of[hostOf[vm]!]));
    case 'apart':
      return [...new Set(placed.map((vm) => hostOf[vm]!))].flatMap((host) =>
        allButOneGroup(groupBy(residents.get(host)!, (vm) => sideOf(constraint, vm))),
      );
    default:
      return [];
  }
}
