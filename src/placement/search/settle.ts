import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';
import { cheapestCover } from '../cover.js';
import { NOWHERE } from '../instance.js';
import type { Unit, Units } from '../units.js';
import { Packing } from './packing.js';

const COVER_NODES = 5000;

/** Leaves as many units as it can where they run. The rest, and the new ones, are on no host. */
export function settle(units: Units): Packing {
  const packing = new Packing(units);
  const homes = new Map<Unit, number>();
  for (const unit of units.all) {
    const sole = units.soleHost(unit);
    const home = sole ?? units.bestHome(unit);
    if (sole === undefined && home !== undefined) homes.set(unit, home);
    else if (sole !== undefined && sole !== NOWHERE && packing.accepts(unit, sole)) packing.put(unit, sole);
  }

  for (const [unit, home] of homes) packing.put(unit, home);
  const blame = new Map([...homes].map(([unit, home]) => [unit, blameOf(packing, unit, home)]));
  const suspects = [...homes.keys()].filter((unit) => blame.get(unit)! > 0);
  for (const unit of suspects) packing.take(unit);
  suspects.sort((a, b) => blame.get(a)! - blame.get(b)! || b.memory - a.memory);
  for (const unit of suspects) if (packing.rulesAccept(unit, homes.get(unit)!)) packing.put(unit, homes.get(unit)!);

  packing.residents.forEach((residents, host) => {
    const excess = packing.excess(host);
    if (excess.every((amount) => amount <= TOLERANCE)) return;
    const loose = residents.filter((unit) => homes.has(unit));
    const cover = cheapestCover(loose, excess, leavingCost(loose), { nodes: COVER_NODES });
    for (const unit of cover?.items ?? loose) packing.take(unit);
  });
  return packing;
}

/** Fewest migrations first, then least memory. */
export function leavingCost(among: readonly Unit[]): (unit: Unit) => number {
  const allMemory = sumOf(among, (unit) => unit.memory) + 1;
  return (unit) => unit.homes.length + unit.memory / allMemory;
}

/** How much would be mended, for each migration, if the unit left. 0 if it breaks no rule. */
function blameOf(packing: Packing, unit: Unit, home: number): number {
  let blame = 0;
  for (const { constraint } of unit.spreads)
    if (packing.occupants(constraint).get(constraint.domains.of[home]!)!.length > constraint.max) blame++;
  blame += packing.parted(unit, home).size;
  if (blame === 0) return 0;
  const excess = packing.excess(home);
  if (excess.some((amount) => amount > TOLERANCE))
    blame += excess.every((amount, d) => amount <= unit.demand[d]! + TOLERANCE) ? 1 : 0.5;
  return blame / unit.homes.length;
}
