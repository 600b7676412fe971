import { evaluate } from '../arithmetic.js';
import { attributeOf } from '../attribute.js';
import { selected } from '../builtins/collections.js';
import { compareNumbers } from '../builtins/numbers.js';
import { standardError } from '../errors.js';
import type { Engine } from '../machine/engine.js';
import { isGround } from '../walk.js';
import { isNumeric, struct, Var, type Numeric, type Term } from '../term.js';
import { splitAtLastCommit } from './commits.js';
import { postComparison } from './comparison.js';
import { Domain, TRUE } from './domain.js';
import { postEquality } from './equality.js';
import { notNumberError } from './errors.js';
import { isArithmetic } from './reading.js';
import { isCondition } from './spellings.js';

/** After this many improvements the bound moves in strides that double, so that a huge range is soon crossed. */
const CAUTIOUS_ROUNDS = 16;

/**
 * Branch and bound, by restarts. It then runs the goal once more, to its first solution that has the best cost, so
 * bindings and constraints are the goal's own. `sign` is 1 for the least cost, and -1 for the greatest.
 */
export function optimize(engine: Engine, goal: Term, written: Term, sign: 1 | -1, givesAll = false): boolean {
  const expression = selected(engine, written);
  if (!(expression instanceof Var || isNumeric(expression) || isArithmetic(expression) || isCondition(expression)))
    throw notNumberError(expression);
  const cost = expression instanceof Var ? expression : new Var();
  const { height, place } = engine;
  const [committed, free] = splitAtLastCommit(engine, goal);
  let best: Numeric | undefined;

  const tieCost = (): boolean => cost === expression || postEquality(engine, cost, expression, false, TRUE);
  const limitCost = (limit: Term, strictly: boolean): boolean => {
    engine.place = place;
    return postComparison(
      engine,
      strictly ? 'lt' : 'lte',
      sign > 0 ? cost : limit,
      sign > 0 ? limit : cost,
      false,
      TRUE,
    );
  };
  const costNow = (): Numeric => {
    engine.place = place;
    if (!isGround(engine, cost)) throw unknownCostError();
    return evaluate(engine, cost);
  };

  /** Looks for a solution that is more than `stride` better. It always ends in failure. */
  const improve = (rounds: number, stride: number): boolean => {
    let isRestart = false;
    const inner = engine.height + 1;
    engine.orElse(() => {
      if (isRestart) return improve(rounds + 1, rounds < CAUTIOUS_ROUNDS ? 0 : 2 * stride + 1);
      return stride > 0 && improve(rounds, Math.floor(stride / 4));
    });
    if (best !== undefined && !limitCost(stride > 0 ? struct('-', best, sign * stride) : best, true)) return false;
    return engine.run(free, () => {
      const value = costNow();
      if (best !== undefined && sign * compareNumbers(value, best) >= 0) return false;
      best = value;
      // A bound on a cost without a range prunes nothing, so the search may as well go on.
      isRestart = rangesOverIntegers(cost);
      if (isRestart) engine.cutTo(inner);
      return false;
    });
  };

  engine.orElse(() => {
    const optimum = best;
    if (optimum === undefined) return false;
    return engine.run(
      tieCost,
      committed,
      () => limitCost(optimum, false),
      free,
      () => {
        if (compareNumbers(costNow(), optimum) !== 0) return false;
        if (!givesAll) engine.cutTo(height);
        return true;
      },
    );
  });
  return engine.run(tieCost, committed, () => improve(0, 0));
}

function rangesOverIntegers(cost: Var): boolean {
  for (let at: Term | undefined = cost; at instanceof Var; at = at.value)
    if (attributeOf(at, Domain)?.kind === 'integers') return true;
  return false;
}

function unknownCostError(): Error {
  const hint = 'end the goal with `labeling` of the variables that the cost depends on, or of the cost itself';
  return standardError('instantiation_error', 'the goal succeeded, but left the cost without a value', hint);
}
