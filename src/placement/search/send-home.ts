import type { Budget } from '../effort.js';
import { migrationsTo, type Unit } from '../unit.js';
import { EjectionChains } from './ejection.js';
import { ejectionFrom } from './make-way.js';
import type { Packing } from './packing.js';
import type { Random } from './random.js';
import { leavingCost } from './settle.js';

const PATIENCE = 12;
const RIVALS_TRIED = 8;

/** Sends moved units back, where others can make way at fewer migrations, or as many and less memory. */
export function sendHome(packing: Packing, random: Random, budget: Budget): void {
  const chains = new EjectionChains(packing, random, budget);
  for (let improved = true; improved;) {
    improved = false;
    for (const unit of packing.units.all) {
      if (budget.isSpent) return;
      if (migrationsTo(unit, packing.hostOf[unit.index]!) === 0) continue;
      const home = packing.units.bestHome(unit);
      if (home === undefined || migrationsTo(unit, home) >= migrationsTo(unit, packing.hostOf[unit.index]!)) continue;
      budget.spend(packing.residents[home]!.length);
      const spared = new Set<Unit>();
      while (spared.size < RIVALS_TRIED) {
        const before = spared.size;
        if (tryReturn(packing, chains, unit, home, spared)) improved = true;
        else if (spared.size > before) continue;
        break;
      }
    }
  }
}

/** On failure, adds to `spared` a unit that it ejected, so that the next try picks another. */
function tryReturn(packing: Packing, chains: EjectionChains, unit: Unit, home: number, spared: Set<Unit>): boolean {
  const { migrations, movedMemory, units } = packing;
  const cost = leavingCost([unit, ...packing.residents[home]!]);
  const costOf = (other: Unit): number => {
    if (spared.has(other) || units.soleHost(other) !== undefined) return Infinity;
    return other.homes.includes(packing.hostOf[other.index]!) ? cost(other) : 1e-3;
  };
  const isGain = (): boolean => (packing.migrations - migrations || packing.movedMemory - movedMemory + 0.5) < 0;
  return packing.attempt(() => {
    packing.take(unit);
    const ejected = ejectionFrom(packing, unit, home, costOf)?.ejected;
    if (!ejected) return false;
    for (const other of ejected) packing.take(other);
    packing.put(unit, home);
    if (!isGain()) return false;
    if (ejected[0]) spared.add(ejected[0]);
    return chains.drain([...ejected], packing.migrations, PATIENCE) && isGain();
  });
}
