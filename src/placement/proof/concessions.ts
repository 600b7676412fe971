import { groupByShared, leastBy, sumOf } from '../../collections/index.js';
import { isRequired, type Constraint } from '../instance.js';
import { weigher } from '../score.js';

/** Constraints that cannot all hold. */
export type Core = readonly Constraint[];

export interface Concessions {
  /** Soft constraints, at least one of each core. */
  readonly givenUp: ReadonlySet<Constraint>;
  /** No placement breaks a set that is better than this. It is `givenUp` unless the search for that was cut short. */
  readonly least: readonly Constraint[];
  /** The only constraints that a placement can break if it is as good as `least`. */
  breakable(): ReadonlySet<Constraint>;
}

type CostOf = (constraint: Constraint) => number;

/** In looks at a core. */
const WORK = 200_000;
const FEW_CONSTRAINTS = 40;

/** The cheapest soft constraints to give up so that no core is whole. Among equals, those that are the most trouble. */
export function concede(cores: readonly Core[], troubleOf: CostOf): Concessions {
  const choices = cores.map((core) => core.filter((constraint) => !isRequired(constraint)));
  const parts = [...groupByShared(choices, (choice) => choice)].map(([set, own]) => {
    const weight = weigher(set);
    const costs = new Map(set.map((one) => [one, weight(one) + 1 / (set.length + 1) / (1 + troubleOf(one))]));
    const { chosen, proved } = cheapestHittingSet(own, (constraint) => costs.get(constraint)!);
    return { set, own, weight, chosen, least: proved ? chosen : oneOfEachDisjoint(own, weight) };
  });

  const breakableIn = ({ set, own, weight, least }: (typeof parts)[number]): Constraint[] =>
    set.filter((constraint) => {
      if (!least.some(({ priority }) => priority === constraint.priority)) return false;
      if (least.includes(constraint) || set.length > FEW_CONSTRAINTS) return true;
      const rest = cheapestHittingSet(without(own, constraint), weight);
      return !rest.proved || weight(constraint) + sumOf(rest.chosen, weight) <= sumOf(least, weight);
    });
  return {
    givenUp: new Set(parts.flatMap(({ chosen }) => chosen)),
    least: parts.flatMap(({ least }) => least),
    breakable: () => new Set(parts.flatMap(breakableIn)),
  };
}

const without = (choices: readonly Core[], hit: Constraint): Core[] => choices.filter((one) => !one.includes(hit));

/** No hitting set is cheaper than the cheapest member of each of some cores that share none. */
function oneOfEachDisjoint(choices: readonly Core[], costOf: CostOf): Constraint[] {
  const used = new Set<Constraint>();
  return choices.flatMap((choice) => {
    if (choice.some((constraint) => used.has(constraint))) return [];
    for (const constraint of choice) used.add(constraint);
    return leastBy(choice, costOf)!;
  });
}

function greedyHittingSet(choices: readonly Core[], costOf: CostOf): Constraint[] {
  const hits = new Map<Constraint, number>();
  for (const constraint of choices.flat()) hits.set(constraint, (hits.get(constraint) ?? 0) + 1);
  const chosen = new Set<Constraint>();
  for (const choice of choices)
    if (!choice.some((one) => chosen.has(one))) chosen.add(leastBy(choice, (one) => costOf(one) / hits.get(one)!)!);
  return [...chosen];
}

function cheapestHittingSet(choices: readonly Core[], costOf: CostOf): { chosen: Core; proved: boolean } {
  const narrowestFirst = choices.toSorted((a, b) => a.length - b.length);
  let best: Core = greedyHittingSet(narrowestFirst, costOf);
  let bestCost = sumOf(best, costOf);
  let workLeft = WORK;
  const extend = (chosen: Core, open: readonly Core[]): void => {
    const cost = sumOf(chosen, costOf);
    workLeft -= open.length + 1;
    if (cost + sumOf(oneOfEachDisjoint(open, costOf), costOf) >= bestCost - 1e-9) return;
    if (open.length === 0) [best, bestCost] = [chosen, cost];
    for (const constraint of open[0]?.toSorted((a, b) => costOf(a) - costOf(b)) ?? [])
      if (workLeft >= 0) extend([...chosen, constraint], without(open, constraint));
  };
  extend([], narrowestFirst);
  return { chosen: best, proved: workLeft >= 0 };
}
