import { groupBy } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { NOWHERE } from '../instance.js';
import { isolationOf, type Unit } from '../unit.js';
import { HostChooser } from './choose-host.js';
import type { Packing } from './packing.js';
import { byStrategy, type Taste } from './taste.js';

const EVENING_PASSES = 3;

/** Places the hardest units first. Returns those that found no host, the hardest last. */
export function placeGreedily(packing: Packing, taste: Taste, budget: Budget): Unit[] {
  const { units } = packing;
  const waiting = units.all.filter((unit) => packing.hostOf[unit.index] === NOWHERE);
  const byFreedom = groupBy(waiting, (unit) => {
    const share = units.candidates(unit).length / units.everyHost.length;
    return (isolationOf(unit) ? 0 : 3) + (share <= 0.1 ? 0 : share < 1 ? 1 : 2);
  });
  const chooser = new HostChooser(packing, taste, budget);
  const left: Unit[] = [];
  for (const [, some] of [...byFreedom].sort(([a], [b]) => a - b))
    for (const unit of units.bySize(some).flat()) {
      const host = budget.isSpent ? undefined : chooser.choose(unit);
      if (host === undefined) left.push(unit);
      else packing.put(unit, host);
    }
  return left.reverse();
}

/** Gives each unit that is new, or moves anyway, the host that the fleet's strategy prefers. */
export function followStrategy(packing: Packing, budget: Budget): void {
  const { units, hostOf } = packing;
  const loose = units.bySize(units.all.filter((unit) => !unit.homes.includes(hostOf[unit.index]!))).flat();
  const chooser = new HostChooser(packing, byStrategy, budget);
  for (let pass = 0, changed = true; changed && pass < EVENING_PASSES; pass++) {
    changed = false;
    for (const unit of loose) {
      const host = hostOf[unit.index]!;
      if (budget.isSpent) return;
      if (unit.homes.includes(host)) continue;
      packing.take(unit);
      const other = chooser.choose(unit) ?? host;
      const waitsOn = (some: number): number =>
        Number(unit.homes.length > 0 && !packing.hasRoomAtOnce(unit.demand, some));
      const better =
        unit.homes.includes(other) ||
        (waitsOn(other) - waitsOn(host) || byStrategy(packing, other) - byStrategy(packing, host)) < 0;
      packing.put(unit, better ? other : host);
      changed ||= better && other !== host;
    }
  }
}
