import { isRequired, wholeOf, type Constraint, type Instance } from './instance.js';
import type { Supervisor } from './effort.js';
import type { Layout } from './layout.js';
import { firstRefutation } from './proof/counting.js';
import { repairWithRelations } from './relations/repair.js';
import { Units } from './units.js';

const MAX_TRIALS = 200;

/** A quick search for a layout that keeps these constraints, whatever becomes of the others. */
export function layoutKeeping(
  instance: Instance,
  constraints: readonly Constraint[],
  supervisor: Supervisor,
): Layout | undefined {
  const units = new Units(instance, wholeOf(instance, constraints));
  return firstRefutation(units) ? undefined : repairWithRelations(units, 0, supervisor).layout;
}

/**
 * For when no proof says which soft constraints must go. From a layout that keeps the required ones, it adds those of
 * the `wanted` that search can keep, the strongest first.
 */
export function keepWhatCanBeKept(
  start: Layout,
  wanted: readonly Constraint[],
  supervisor: Supervisor,
  onTrial: (best: Layout) => void,
): Layout {
  const kept = wanted.filter(isRequired);
  const batches = (['low', 'medium', 'high'] as const).map((priority) =>
    wanted.filter((one) => one.priority === priority),
  );
  let best = start;
  for (let trials = 0; trials < MAX_TRIALS && supervisor.secondsLeft() > 0; trials++) {
    const batch = batches.pop();
    if (!batch) break;
    onTrial(best);
    const broken = new Set(best.broken);
    const layout = batch.some((one) => broken.has(one))
      ? layoutKeeping(start.instance, [...kept, ...batch], supervisor)
      : best;
    if (layout) {
      kept.push(...batch);
      best = layout;
    } else if (batch.length > 1) {
      // What holds already is secured first, because it costs nothing.
      const [holding, others] = [batch.filter((one) => !broken.has(one)), batch.filter((one) => broken.has(one))];
      const half = batch.length >> 1;
      batches.push(...(holding.length > 0 ? [others, holding] : [batch.slice(half), batch.slice(0, half)]));
    }
  }
  return best;
}
