import type { Supervisor } from './effort.js';
import { fitsExactSolver, TINY } from './exact/index.js';
import { wholeOf, type Constraint } from './instance.js';
import type { Layout } from './layout.js';
import type { Core } from './proof/concessions.js';
import { Prover } from './proof/conflict.js';

/** The kept constraints that a broken soft one cannot hold beside, if that can be proved. */
export async function rivalsOf(
  broken: Constraint,
  layout: Layout,
  cores: readonly Core[],
  supervisor: Supervisor,
): Promise<Core | undefined> {
  const { instance } = layout;
  const isKept = (constraint: Constraint): boolean => constraint === broken || !layout.broken.includes(constraint);
  let core = cores.find((some) => some.includes(broken) && some.every(isKept));
  if (!core && fitsExactSolver(instance, wholeOf(instance), TINY)) {
    const prover = new Prover(instance, supervisor);
    const refutation = await prover.refute(wholeOf(instance, instance.constraints.filter(isKept)));
    core = refutation && (await prover.tighten(refutation)).constraints;
  }
  return core?.filter((constraint) => constraint !== broken);
}
