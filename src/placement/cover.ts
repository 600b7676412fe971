import { TOLERANCE } from '../fleet/index.js';

export interface Cover<Item> {
  readonly items: readonly Item[];
  readonly cost: number;
  /** No cheaper cover exists. */
  readonly proved: boolean;
}

interface Sized {
  readonly demand: ArrayLike<number>;
}

/**
 * The cheapest items to take off a host so that `excess` is gone in every dimension, by branch and bound from a greedy
 * start. Costs are positive. Undefined if no cover that costs less than `below` is found within `nodes`.
 */
export function cheapestCover<Item extends Sized>(
  candidates: readonly Item[],
  excess: readonly number[],
  costOf: (item: Item) => number,
  { nodes, below = Infinity }: { nodes: number; below?: number },
): Cover<Item> | undefined {
  const short: number[] = [];
  for (let d = 0; d < excess.length; d++) if (excess[d]! > TOLERANCE) short.push(d);
  if (short.length === 0) return below > 0 ? { items: [], cost: 0, proved: true } : undefined;

  const options: { item: Item; cost: number; worth: number }[] = [];
  let best: Item[] | undefined;
  let bestCost = below;
  let cheapest = Infinity;
  for (const item of candidates) {
    const cost = costOf(item);
    if (cost >= bestCost) continue;
    let share = 0;
    for (const d of short) if (item.demand[d]! > 0) share += Math.min(1, (item.demand[d]! + TOLERANCE) / excess[d]!);
    if (share >= short.length) [best, bestCost] = [[item], cost];
    else if (share > 0) {
      options.push({ item, cost, worth: share / cost });
      cheapest = Math.min(cheapest, cost);
    }
  }
  if (2 * cheapest >= bestCost) return best && { items: best, cost: bestCost, proved: true };
  options.sort((a, b) => b.worth - a.worth);

  const largest = excess.map((_, d) => options.reduce((most, { item }) => Math.max(most, item.demand[d]!), 0));
  const left = [...excess];
  const chosen: Item[] = [];
  // The first descent is the greedy cover, which must not be cut short.
  let nodesLeft = nodes + options.length;
  const helps = ({ demand }: Item): boolean => {
    for (let at = 0; at < short.length; at++) if (left[short[at]!]! > TOLERANCE && demand[short[at]!]! > 0) return true;
    return false;
  };
  const take = ({ demand }: Item, sign: number): void => {
    for (let at = 0; at < short.length; at++) left[short[at]!]! -= sign * demand[short[at]!]!;
  };
  const extend = (from: number, cost: number): void => {
    let needed = 0;
    for (let d = 0; d < left.length; d++)
      if (left[d]! > TOLERANCE) needed = Math.max(needed, Math.ceil((left[d]! - TOLERANCE) / largest[d]!));
    if (needed === 0) {
      if (cost < bestCost) [best, bestCost] = [[...chosen], cost];
      return;
    }
    for (let i = from; i + needed <= options.length && cost + needed * cheapest < bestCost; i++) {
      if (--nodesLeft < 0) return;
      const { item, cost: itemCost } = options[i]!;
      if (!helps(item)) continue;
      // Of two items that are alike, the second opens nothing new.
      if (i > from && options[i - 1]!.item.demand === item.demand && options[i - 1]!.cost === itemCost) continue;
      take(item, 1);
      chosen.push(item);
      extend(i + 1, cost + itemCost);
      chosen.pop();
      take(item, -1);
    }
  };
  extend(0, 0);
  return best && { items: best, cost: bestCost, proved: nodesLeft >= 0 };
}
