import { leastBy } from '../../collections/index.js';
import type { Engine } from '../machine/engine.js';
import type { Term } from '../term.js';
import { Guess } from './guess.js';
import { isFixed, problemOf, type Problem, type Unit } from './problem.js';
import { refute } from './refute.js';
import { readRequest } from './request.js';
import { openResult } from './result.js';
import { Search } from './search.js';

/** When the lexicographic order is given up. It counts work and never time, so that results repeat. */
interface Patience {
  /** Placements taken back before the first answer. */
  readonly takenBack: number;
  /** It is never given up if providers to the power of consumers is at most this. */
  readonly small: number;
}

const PATIENCE: Patience = { takenBack: 10_000, small: 2_000_000 };
/** Repair gets this many looks for each unit, for each placement that the search has taken back. */
const REPAIR_LOOKS = 2;

const NO_PACKING = 'every way to allocate the consumers overfills a provider, or breaks a group or a pin';
const REFUSED = 'no allocation that fits meets the constraints on the result';

export function allocate(engine: Engine, args: readonly Term[], { takenBack, small } = PATIENCE): boolean {
  const request = readRequest(engine, args);
  const items = openResult(engine, request, args[4]!);
  if (typeof items === 'string') return excuse(engine, items);
  const isSmall = request.capacities.length ** request.needs.length <= small;
  // The engine propagates before it runs the step, and that may fail.
  engine.excuse = REFUSED;
  return engine.run(() => {
    engine.excuse = undefined;
    const problem = problemOf(engine, request, items);
    const reason = refute(problem);
    if (reason !== undefined) return excuse(engine, reason);
    return attempt(engine, problem, problem.units, undefined, isSmall ? Infinity : takenBack);
  });
}

function excuse(engine: Engine, reason: string): false {
  engine.excuse = reason;
  return false;
}

/** Only a search that has given no answer is begun again, so the last one gives every answer, and none twice. */
function attempt(
  engine: Engine,
  problem: Problem,
  order: readonly Unit[],
  guess: Guess | undefined,
  patience: number,
): boolean {
  engine.orElse(() => {
    if (search.hasAnswered) return false;
    if (!search.gaveUp) return excuse(engine, search.outsideCauses > 0 ? REFUSED : NO_PACKING);
    const better = guess ?? new Guess(problem);
    better.repair(patience * order.length * REPAIR_LOOKS);
    // Units that defeat each other come to the front one by one, where no others' choices multiply the work.
    const culprit = leastBy(order, ({ index }) => -search.blame[index]!)!;
    const next = guess ? [...new Set([culprit, ...order])] : better.largestFirst;
    return attempt(engine, problem, next, better, Math.floor(patience * 1.5) + 1);
  });
  const fixedFirst = [...order.filter(isFixed), ...order.filter((unit) => !isFixed(unit))];
  const search: Search = new Search(engine, problem, fixedFirst, guess, patience);
  return search.descend(0);
}
