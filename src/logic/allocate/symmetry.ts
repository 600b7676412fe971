import type { Packing } from './packing.js';
import type { Problem, Unit } from './problem.js';

/**
 * Spreads the knowledge that a unit on a provider leads to no packing at all, to providers and units that could be
 * swapped for those. It holds while the units before stay where they are, and so rules out no solution.
 */
export class Symmetry {
  /** Providers of one kind are in the same ranges. Units with a single provider are placed first, and do not count. */
  private readonly providerKinds: number[];
  /** By unit, and shared by its twins: the providers that are ruled out. Undefined if it has no twin. */
  private readonly ruledOut: (Set<number> | undefined)[];

  constructor({ request, units, ranges }: Problem) {
    this.providerKinds = request.capacities.map(() => 0);
    let kinds = 1;
    for (const { providers } of ranges) {
      if (providers.length === 1) continue;
      const renamed = new Map<number, number>();
      for (const provider of providers) {
        const kind = this.providerKinds[provider]!;
        if (!renamed.has(kind)) renamed.set(kind, kinds++);
        this.providerKinds[provider] = renamed.get(kind)!;
      }
    }
    const firsts = new Map<string, number>();
    this.ruledOut = units.map(() => undefined);
    for (const { index, need, range, groups } of units) {
      const key = `${need.join()} ${range.id} ${groups.join()}`;
      const first = firsts.get(key);
      if (first === undefined) firsts.set(key, index);
      else this.ruledOut[index] = this.ruledOut[first] ??= new Set();
    }
  }

  /** `deadEnds` are the unit's own, in the packing as it is now. */
  isDeadEnd(packing: Packing, unit: Unit, provider: number, deadEnds: readonly number[]): boolean {
    const kinds = this.providerKinds;
    if (this.ruledOut[unit.index]?.has(provider)) return true;
    return deadEnds.some((other) => kinds[other] === kinds[provider] && packing.areAlike(other, provider));
  }

  /** Keeps the unit's twins off a provider. False if there is nothing new in that. */
  ruleOut(unit: Unit, provider: number): boolean {
    const providers = this.ruledOut[unit.index];
    if (!providers || providers.has(provider)) return false;
    providers.add(provider);
    return true;
  }

  ruleIn(unit: Unit, providers: readonly number[]): void {
    for (const provider of providers) this.ruledOut[unit.index]!.delete(provider);
  }
}
