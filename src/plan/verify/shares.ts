import { TOLERANCE } from '../../fleet/index.js';
import type { StepGraph } from './graph.js';
import type { Transition } from './replay.js';

/** Room that is there from the start, or that one step frees. */
interface Supply {
  unused: number;
  readonly shares: Map<Taker, number>;
}

interface Taker {
  /** The supplies that are certain to be free when it starts. */
  readonly supplies: readonly Supply[];
}

/**
 * The first step that can take a level over its limit, if any can; `headroom` is below 0 if it starts over. No schedule
 * does so exactly if the room can be shared out so that each rise has its own, from falls that it waits for.
 */
export function risesWithoutRoom(
  transitions: readonly Transition[],
  changeBy: (transition: Transition) => number,
  headroom: number,
  graph: StepGraph,
): Transition[] {
  const initial: Supply = { unused: Math.max(0, headroom), shares: new Map() };
  const freedBy = new Map<number, Supply>();
  const first = transitions[0]?.position ?? 0;
  for (const transition of transitions) {
    const amount = changeBy(transition);
    if (amount < 0) freedBy.set(transition.position, { unused: -amount, shares: new Map() });
    if (amount <= 0) continue;
    const freed = [...graph.endedBefore(transition.position, first)].flatMap((step) => freedBy.get(step) ?? []);
    const supplies = [...freed, initial];
    // What was too much at the start must be gone as well, but all rises may count on the same falls for that.
    const backlog: Taker = { supplies };
    if (shareOut({ supplies }, amount) + shareOut(backlog, -headroom) > 4 * TOLERANCE) return [transition];
    for (const supply of supplies) adjust(supply, backlog, -(supply.shares.get(backlog) ?? 0));
  }
  return [];
}

function adjust(supply: Supply, taker: Taker, amount: number): void {
  const share = (supply.shares.get(taker) ?? 0) + amount;
  supply.unused -= amount;
  if (share > 0) supply.shares.set(taker, share);
  else supply.shares.delete(taker);
}

/** Returns how much of the amount it could not give the taker. */
function shareOut(taker: Taker, amount: number): number {
  let missing = Math.max(0, amount);
  while (missing > 0) {
    const path = pathToUnused(taker);
    if (!path) break;
    let gain = Math.min(missing, path.supply.unused);
    for (let hop: Hop = path; hop.from; hop = hop.from)
      gain = Math.min(gain, hop.from.supply.shares.get(hop.taker) ?? 0);
    for (let hop: Hop | undefined = path; hop; hop = hop.from) {
      adjust(hop.supply, hop.taker, gain);
      if (hop.from) adjust(hop.from.supply, hop.taker, -gain);
    }
    missing -= gain;
  }
  return missing;
}

/** The taker draws on the supply, in place of its share in the supply of the hop that it comes `from`. */
interface Hop {
  readonly taker: Taker;
  readonly supply: Supply;
  readonly from: Hop | undefined;
}

function pathToUnused(start: Taker): Hop | undefined {
  const seen = new Set<Supply | Taker>([start]);
  const queue: { taker: Taker; from: Hop | undefined }[] = [{ taker: start, from: undefined }];
  for (const { taker, from } of queue) {
    const open = taker.supplies.find(({ unused }) => unused > 0);
    if (open) return { taker, supply: open, from };
    for (const supply of taker.supplies) {
      if (seen.size === seen.add(supply).size) continue;
      for (const other of supply.shares.keys())
        if (seen.size < seen.add(other).size) queue.push({ taker: other, from: { taker, supply, from } });
    }
  }
  return undefined;
}
