import { connectedSets, groupBy, leastBy, sumOf } from '../../collections/index.js';
import { isRequired, type Constraint } from '../instance.js';
import { weigher } from '../score.js';

/** Constraints that cannot all hold. */
export type Core = readonly Constraint[];

export interface Concessions {
  /** Soft constraints, at least one of each core. */
  readonly givenUp: ReadonlySet<Constraint>;
  /** No placement breaks a set that is better than this. It is `givenUp` unless the search for that was cut short. */
  readonly least: readonly Constraint[];
}

const NODES = 20_000;

/** The cheapest soft constraints to give up so that no core is whole. Among equals, those that are broken already. */
export function concede(cores: readonly Core[], isBrokenNow: (constraint: Constraint) => boolean): Concessions {
  const choices = cores.map((core) => core.filter((constraint) => !isRequired(constraint)));
  const sets = connectedSets([...new Set(choices.flat())], choices);
  const setOf = new Map(sets.flatMap((set) => set.map((constraint) => [constraint, set] as const)));
  const givenUp = new Set<Constraint>();
  const least: Constraint[] = [];
  for (const [set, own] of groupBy(choices, (choice) => setOf.get(choice[0]!))) {
    const weight = weigher(set);
    const costs = new Map(set.map((one) => [one, weight(one) + (isBrokenNow(one) ? 0 : 1 / (set.length + 1))]));
    const { chosen, proved } = cheapestHittingSet(own, (constraint) => costs.get(constraint)!);
    for (const constraint of chosen) givenUp.add(constraint);
    least.push(...(proved ? chosen : [leastBy(own[0]!, weight)!]));
  }
  return { givenUp, least };
}

function cheapestHittingSet(
  choices: readonly Core[],
  costOf: (constraint: Constraint) => number,
): { chosen: readonly Constraint[]; proved: boolean } {
  let best: readonly Constraint[] = [];
  let bestCost = Infinity;
  let nodesLeft = NODES;
  const extend = (chosen: readonly Constraint[], open: readonly Core[]): void => {
    const cost = sumOf(chosen, costOf);
    if (cost >= bestCost) return;
    const narrowest = leastBy(open, (choice) => choice.length);
    if (!narrowest) {
      [best, bestCost] = [chosen, cost];
      return;
    }
    for (const constraint of narrowest.toSorted((a, b) => costOf(a) - costOf(b))) {
      if (--nodesLeft < 0 && bestCost < Infinity) return;
      extend(
        [...chosen, constraint],
        open.filter((choice) => !choice.includes(constraint)),
      );
    }
  };
  extend([], choices);
  return { chosen: best, proved: nodesLeft >= 0 };
}
