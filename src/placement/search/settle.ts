import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import { NOWHERE } from '../instance.js';
import { migrationsTo, stayingOn, type Unit } from '../unit.js';
import type { Units } from '../units.js';
import { allotHosts } from './allot.js';
import { Packing } from './packing.js';

const COVER_NODES = 5000;

/** Leaves as many units as it can where they run. The rest, the new ones and those of `leaving` VMs are on no host. */
export function settle(units: Units, leaving: ReadonlySet<number> = new Set()): Packing {
  const packing = new Packing(units);
  const settled: Unit[] = [];
  for (const unit of units.all) {
    const sole = units.soleHost(unit);
    if (sole === undefined && unit.homes.length > 0 && !leaving.has(unit.vms[0]!)) settled.push(unit);
    else if (sole !== undefined && sole !== NOWHERE && packing.accepts(unit, sole)) packing.put(unit, sole);
  }
  for (const unit of settled) {
    const home = units.bestHome(unit);
    if (home !== undefined) packing.put(unit, home);
  }

  for (const constraint of units.scope.constraints)
    if (constraint.type === 'apart' && !constraint.exclusive) allotHosts(packing, constraint);

  const suspects: { unit: Unit; home: number; blame: number }[] = [];
  for (const unit of settled) {
    const home = packing.hostOf[unit.index]!;
    const blame = home === NOWHERE ? 0 : blameOf(packing, unit, home);
    if (blame > 0) suspects.push({ unit, home, blame });
  }
  for (const { unit } of suspects) packing.take(unit);
  suspects.sort((a, b) => a.blame - b.blame || b.unit.memory - a.unit.memory);
  for (const { unit, home } of suspects) if (packing.rulesAccept(unit, home)) packing.put(unit, home);

  for (const host of units.everyHost) if (packing.isOverfull(host)) relieve(packing, host);
  return packing;
}

/** Takes off the host, and returns, the units that it is cheapest to move so that the rest fit. */
export function relieve(packing: Packing, host: number): readonly Unit[] {
  const residents = [...packing.residents[host]!];
  const loose = residents.filter((unit) => packing.units.soleHost(unit) === undefined);
  const cost = leavingCost(residents);
  const costOf = (unit: Unit): number =>
    stayingOn(unit, host) > 0 ? cost(unit) - migrationsTo(unit, host) : 1 / (residents.length + 1);
  const coverOf = (among: readonly Unit[]): readonly Unit[] | undefined =>
    cheapestCover(among, packing.excess(host), costOf, { nodes: COVER_NODES })?.items;
  const leaving = coverOf(loose) ?? coverOf(residents) ?? residents;
  for (const unit of leaving) packing.take(unit);
  return leaving;
}

/** Fewest migrations first, then least memory. */
export function leavingCost(among: readonly Unit[]): (unit: Unit) => number {
  const allMemory = sumOf(among, (unit) => unit.memory) + 1;
  return (unit) => unit.homes.length + unit.memory / allMemory;
}

/** How much would be mended, for each migration, if the unit left. 0 if it breaks no rule. */
function blameOf(packing: Packing, unit: Unit, home: number): number {
  const { spreads, groups } = unit;
  let blame = packing.strangers(unit, home).length;
  for (let at = 0; at < spreads.length; at++)
    if (packing.countNear(spreads[at]!, home) > spreads[at]!.constraint.max) blame++;
  for (let at = 0; at < groups.length; at++) blame += packing.countNear(groups[at]!, home, false);
  if (blame === 0) return 0;
  if (packing.isOverfull(home))
    blame += packing.excess(home).every((amount, d) => amount <= unit.demand[d]! + TOLERANCE) ? 1 : 0.5;
  return blame / unit.homes.length;
}
