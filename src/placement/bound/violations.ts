// What is wrong with the fleet as it stands, each fault with the fewest migrations that could mend it.
import { TOLERANCE } from '../../fleet/index.js';
import { groupBy, sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import { movedMemory, NOWHERE, sideOf, type Constraint, type Instance } from '../instance.js';
import { Layout } from '../layout.js';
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
  /** For a host that is over its room: by how much, in each dimension. */
  readonly excess?: readonly number[];
  /** The VMs, in camps of which only one may stay. */
  readonly camps?: readonly (readonly number[])[];
}

/** VMs whose host is certain, and VMs that may stay where they are. Those of neither kind are left out of the count. */
export interface Standing {
  readonly hostOf: Int32Array;
  readonly mayLeave: Uint8Array;
}

export interface Survey {
  readonly units: Units;
  readonly standing: Standing;
  /** By host, of the VMs that have a standing. */
  readonly residents: ReadonlyMap<number, readonly number[]>;
  /** Of VMs that cannot stay, whatever the others do. They share no VM with any other violation. */
  readonly forced: readonly Violation[];
  readonly ofHosts: readonly Violation[];
  /** The densest first. */
  readonly ofRules: readonly Violation[];
}

const COVER_NODES = 5000;

export function standingOf(units: Units): { standing: Standing; forced: Violation[] } {
  const { home: homeOf } = units.instance;
  const hostOf = new Int32Array(homeOf.length).fill(NOWHERE);
  const mayLeave = new Uint8Array(homeOf.length);
  const forced: Violation[] = [];
  for (const unit of units.all) {
    const sole = units.soleHost(unit);
    const home = units.bestHome(unit);
    const need = migrationsTo(unit, home ?? NOWHERE);
    if (need > 0) forced.push({ vms: unit.vms.filter((vm) => homeOf[vm] !== NOWHERE && homeOf[vm] !== sole), need });
    for (let at = 0; at < unit.vms.length; at++) {
      const vm = unit.vms[at]!;
      if (sole !== undefined) hostOf[vm] = sole;
      else if (need === 0 && home !== undefined) {
        hostOf[vm] = homeOf[vm]!;
        mayLeave[vm] = Number(homeOf[vm] !== NOWHERE);
      }
    }
  }
  return { standing: { hostOf, mayLeave }, forced };
}

export function surveyOf(units: Units): Survey {
  const { standing, forced } = standingOf(units);
  const constraints = units.scope.constraints.filter(
    ({ type }) => type === 'spread' || type === 'colocate' || type === 'apart',
  );
  const { residents, broken } = new Layout({ ...units.instance, constraints }, standing.hostOf);
  const ofHosts: Violation[] = [];
  residents.forEach((vms, host) => {
    const violation = overload(units, standing, host, vms);
    if (violation) ofHosts.push(violation);
  });
  const ofRules = broken.flatMap((constraint) => breaches(constraint, standing, residents));
  ofRules.sort((a, b) => b.need / b.vms.length - a.need / a.vms.length);
  return { units, standing, residents, forced, ofHosts, ofRules };
}

/** Adds what violations that share no VM each need. */
export function disjointBound({ units, forced, ofHosts, ofRules }: Survey): MigrationBound {
  const hostsFirst = sumDisjoint(units.instance, [...forced, ...ofHosts, ...ofRules]);
  if (ofHosts.length === 0 || ofRules.length === 0) return hostsFirst;
  const rulesFirst = sumDisjoint(units.instance, [...forced, ...ofRules, ...ofHosts]);
  return (hostsFirst.migrations - rulesFirst.migrations || hostsFirst.memory - rulesFirst.memory) > 0
    ? hostsFirst
    : rulesFirst;
}

/** It takes the VMs that are `counted` to have left at no cost, and adds to them those that it counts. */
export function sumDisjoint(
  instance: Instance,
  violations: readonly Violation[],
  counted = new Set<number>(),
): MigrationBound {
  let [migrations, memory] = [0, 0];
  for (const violation of violations) {
    const fresh = violation.vms.filter((vm) => !counted.has(vm));
    const need = violation.need - (violation.vms.length - fresh.length);
    if (need <= 0) continue;
    for (const vm of fresh) counted.add(vm);
    const ofSmallest = (): number => {
      const amounts = Float64Array.from(fresh, (vm) => movedMemory(instance, vm)).sort();
      return sumOf(amounts.subarray(0, need), (amount) => amount);
    };
    migrations += need;
    memory += (need === violation.need ? violation.memory : undefined) ?? ofSmallest();
  }
  return { migrations, memory };
}

/** By how much the VMs, and the `arriving` demand, put the host over its room; undefined if they fit. */
function excessOf(units: Units, host: number, vms: readonly number[], arriving?: Float64Array): number[] | undefined {
  const { instance, width, room } = units;
  const excess: number[] = [];
  let isOver = false;
  for (let d = 0; d < width; d++) {
    let over = (arriving ? arriving[d]! : 0) - room[host * width + d]!;
    for (let at = 0; at < vms.length; at++) over += instance.shapes[vms[at]!]![d]!;
    excess.push(over);
    isOver ||= over > TOLERANCE;
  }
  return isOver ? excess : undefined;
}

export function overload(
  units: Units,
  { mayLeave }: Standing,
  host: number,
  vms: readonly number[],
  arriving?: Float64Array,
): Violation | undefined {
  const { instance } = units;
  const excess = excessOf(units, host, vms, arriving);
  if (!excess) return undefined;

  const loose = vms.filter((vm) => mayLeave[vm]);
  const items = loose.map((vm) => ({ demand: instance.shapes[vm]!, memory: movedMemory(instance, vm) }));
  const allMemory = sumOf(items, (item) => item.memory) + 1;
  const cover = cheapestCover(items, excess, (item) => allMemory + item.memory, { nodes: COVER_NODES });
  if (cover?.proved)
    return { vms: loose, need: cover.items.length, memory: sumOf(cover.items, (item) => item.memory), excess };

  const needs = excess.map((over, d) => {
    const largestFirst = items.map(({ demand }) => demand[d]!).sort((a, b) => b - a);
    let count = 0;
    for (let left = over; left > TOLERANCE && count < largestFirst.length; count++) left -= largestFirst[count]!;
    return count;
  });
  return { vms: loose, need: Math.max(...needs), excess };
}

export function breaches(
  constraint: Constraint,
  { hostOf, mayLeave }: Standing,
  residents: ReadonlyMap<number, readonly number[]>,
): Violation[] {
  const placed = constraint.vms.filter((vm) => hostOf[vm] !== NOWHERE);
  const loose = (vms: readonly number[]): number[] => vms.filter((vm) => mayLeave[vm]);
  const allButOneCamp = (byCamp: Map<number, number[]>): Violation[] => {
    if (byCamp.size < 2) return [];
    const camps = [...byCamp.values()];
    const anchored = camps.find((camp) => camp.some((vm) => !mayLeave[vm]));
    const vms = loose(camps.filter((camp) => camp !== anchored).flat());
    if (anchored) return [{ vms, need: vms.length }];
    return [{ vms, need: vms.length - camps.reduce((most, camp) => Math.max(most, camp.length), 0), camps }];
  };
  switch (constraint.type) {
    case 'spread': {
      const byDomain = groupBy(placed, (vm) => constraint.domains.of[hostOf[vm]!]);
      const crowded = [...byDomain.values()].filter((vms) => vms.length > constraint.max);
      return crowded.map((vms) => ({ vms: loose(vms), need: vms.length - constraint.max }));
    }
    case 'colocate':
      return allButOneCamp(groupBy(placed, (vm) => constraint.domains.of[hostOf[vm]!]));
    case 'apart':
      return [...new Set(placed.map((vm) => hostOf[vm]!))].flatMap((host) =>
        allButOneCamp(groupBy(residents.get(host)!, (vm) => sideOf(constraint, vm))),
      );
    default:
      return [];
  }
}
