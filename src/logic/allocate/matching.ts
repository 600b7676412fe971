import type { Packing } from './packing.js';
import type { Unit } from './problem.js';

interface Crowd {
  readonly units: readonly Unit[];
  /** All that can take any of them, and one too few. */
  readonly providers: readonly number[];
}

/** Tries to give each unit a provider of its own, by augmenting paths. Gives the units that show it to be impossible. */
export function crowdedOut(units: readonly Unit[], packing: Packing): Crowd | undefined {
  const holders = new Map<number, Unit>();
  const held = new Map<Unit, number>();
  for (const newcomer of units) {
    const wantedBy = new Map<number, Unit>();
    const crowd = [newcomer];
    let free: number | undefined;
    for (const unit of crowd) {
      const { providers } = unit.range;
      free = providers.find((provider) => packing.fits(unit, provider) && !holders.has(provider));
      if (free !== undefined) {
        wantedBy.set(free, unit);
        break;
      }
      for (const provider of providers) {
        if (!packing.fits(unit, provider) || wantedBy.has(provider)) continue;
        wantedBy.set(provider, unit);
        crowd.push(holders.get(provider)!);
      }
    }
    if (free === undefined) return { units: crowd, providers: [...wantedBy.keys()].sort((a, b) => a - b) };
    while (free !== undefined) {
      const unit: Unit = wantedBy.get(free)!;
      const left = held.get(unit);
      holders.set(free, unit);
      held.set(unit, free);
      free = left;
    }
  }
  return undefined;
}
