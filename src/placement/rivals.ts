import { fitsExactSolver, TINY } from './exact/index.js';
import { wholeOf, type Constraint } from './instance.js';
import type { Layout } from './layout.js';
import type { Core } from './proof/concessions.js';
import type { Prover } from './proof/conflict.js';
import type { Refutation } from './proof/counting.js';

/** The kept constraints that a broken soft one cannot hold beside, if that can be proved. */
export async function rivalsOf(
  broken: Constraint,
  layout: Layout,
  cores: readonly Refutation[],
  prover: Prover,
): Promise<{ rivals: Core; argument: string | undefined } | undefined> {
  const { instance } = layout;
  const isKept = (constraint: Constraint): boolean => constraint === broken || !layout.broken.includes(constraint);
  let proof = cores.find(({ constraints }) => constraints.includes(broken) && constraints.every(isKept));
  if (!proof && fitsExactSolver(instance, wholeOf(instance), TINY)) {
    const refutation = await prover.refute(wholeOf(instance, instance.constraints.filter(isKept)));
    proof = refutation && (await prover.tighten(refutation));
  }
  return proof && { rivals: proof.constraints.filter((constraint) => constraint !== broken), argument: proof.argument };
}
