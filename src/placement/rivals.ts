import type { Supervisor } from './effort.js';
import { isTiny } from './exact/index.js';
import { wholeOf, type Constraint } from './instance.js';
import type { Layout } from './layout.js';
import { tighten, withoutIdleFacts } from './proof/conflict.js';
import { Prover } from './proof/prover.js';
import type { Refutation } from './proof/refutation.js';

/** A new proof costs as much as the fleet has VMs. */
const WORK_FOR_NEW_PROOFS = 100_000;
/** In VMs and constraints of the proofs. */
const WORK_FOR_PLAIN_PROOFS = 5000;

/** For each broken soft constraint, a proof that it cannot hold beside those that are kept, if one can be found. */
export async function proofsOfBroken(
  layout: Layout,
  cores: readonly Refutation[],
  supervisor: Supervisor,
): Promise<Map<Constraint, Refutation | undefined>> {
  const { instance } = layout;
  const known = new Map<Constraint, Refutation>();
  for (const core of cores) {
    const [broken, ...others] = core.constraints.filter((constraint) => layout.breaks(constraint));
    if (broken && others.length === 0 && !known.has(broken)) known.set(broken, core);
  }
  const prover = new Prover(instance, supervisor);
  const proofs = new Map<Constraint, Refutation | undefined>();
  let work = WORK_FOR_PLAIN_PROOFS;
  let tries = WORK_FOR_NEW_PROOFS / instance.vms.length;
  for (const broken of layout.broken) {
    let proof = known.get(broken);
    if (!proof && prover.hasTime && tries-- > 0) {
      const scope = wholeOf(instance, [...layout.kept, broken]);
      const verdict = isTiny(instance) ? await prover.judge(scope) : prover.count(scope);
      if (typeof verdict !== 'string') proof = await tighten(verdict, prover);
    }
    if (proof && (work -= proof.constraints.length + proof.vms.length) > 0)
      proof = await withoutIdleFacts(proof, prover);
    proofs.set(broken, proof);
  }
  return proofs;
}
