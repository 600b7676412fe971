// Cuts proofs down to the few things that matter.
import { groupBy } from '../../collections/index.js';
import { fitsExactSolver } from '../exact/outline.js';
import { isRequired, isRule, restricted, wholeOf, type Constraint, type Scope } from '../instance.js';
import type { Prover, Verdict } from './prover.js';
import type { Refutation } from './refutation.js';

/** A trial costs as much as its scope has VMs and constraints. The rules of a final conflict get ten times this. */
const WORK = 300_000;
const LEAST_TRIALS = 6;
/** A search for a placement without each rule costs as much as there are VMs and hosts. Past this, only proofs are sought. */
const WORK_FOR_PLACEMENTS = 300_000;
const FEW_VMS = 200;

const trialsFor = ({ vms, constraints }: Scope): number =>
  Math.max(LEAST_TRIALS, WORK / (vms.length + constraints.length));

interface Cut<Item> {
  readonly batches: readonly (readonly Item[])[];
  readonly itemsOf: (proof: Refutation) => readonly Item[];
  /** `isLast` if one item alone is being dropped. */
  readonly judge: (proof: Refutation, kept: Item[], isLast: boolean) => Promise<Verdict>;
  readonly trials: number;
}

/** Drops the items in ever smaller batches. Only a new proof drops any, so the result is always proved. */
export async function cutDown<Item>(
  start: Refutation,
  prover: Prover,
  { batches, itemsOf, judge, trials }: Cut<Item>,
): Promise<{ proof: Refutation; isMinimal: boolean }> {
  let [proof, isMinimal] = [start, true];
  const pending = [...batches];
  for (let batch, tried = 0; (batch = pending.pop());) {
    const dropped = new Set(batch);
    const kept = itemsOf(proof).filter((item) => !dropped.has(item));
    if (kept.length === itemsOf(proof).length) continue;
    if (tried++ >= trials || !prover.hasTime) return { proof, isMinimal: false };
    const isLast = kept.length === itemsOf(proof).length - 1;
    const verdict = await judge(proof, kept, isLast);
    if (typeof verdict !== 'string') proof = verdict;
    else if (!isLast) pending.push(batch.slice(batch.length >> 1), batch.slice(0, batch.length >> 1));
    else if (verdict === 'unknown') isMinimal = false;
  }
  return { proof, isMinimal };
}

const constraintsOf = (proof: Refutation): readonly Constraint[] => proof.constraints;

/** Drops the rules that the proof can do without: soft ones first, in case the required ones suffice. */
export async function tighten(
  refutation: Refutation,
  prover: Prover,
  trials = trialsFor(refutation),
): Promise<Refutation> {
  const rules = refutation.constraints.filter(isRule);
  const { proof } = await cutDown(refutation, prover, {
    batches: [rules.filter(isRequired), rules.filter((one) => !isRequired(one))],
    itemsOf: constraintsOf,
    judge: (whole, constraints) => prover.judgePart(whole, { vms: whole.vms, constraints }),
    trials,
  });
  return proof;
}

/** A fact that the figures rest on stays, so that they are true of the fleet. */
export async function withoutIdleFacts(refutation: Refutation, prover: Prover): Promise<Refutation> {
  const byKind = groupBy(refutation.constraints, (one) => (isRule(one) ? undefined : one.cause.kind));
  const { proof } = await cutDown(refutation, prover, {
    batches: [...byKind.values()],
    itemsOf: constraintsOf,
    judge: async (whole, constraints) => {
      const verdict = await prover.judgePart(whole, { vms: whole.vms, constraints });
      const hasOtherFigures = typeof verdict !== 'string' && whole.count && verdict.argument !== whole.argument;
      return hasOtherFigures ? 'unknown' : verdict;
    },
    trials: trialsFor(refutation),
  });
  return proof;
}

/**
 * Names a rule only if the others could hold without it in the fleet as it is, and then as little else as it can.
 * `isMinimal` if a placement was found for the lack of each rule.
 */
export async function minimise(
  refutation: Refutation,
  prover: Prover,
): Promise<{ refutation: Refutation; isMinimal: boolean }> {
  const { instance } = prover;
  const facts = instance.constraints.filter((one) => !isRule(one));
  // If the hosts are too small whatever the rules, no rule is to blame.
  const regardless = refutation.constraints.some(isRule) ? prover.count(wholeOf(instance, facts)) : 'unknown';
  const start =
    typeof regardless === 'string' ? await tighten(refutation, prover, 10 * trialsFor(refutation)) : regardless;
  const tight = await withoutIdleFacts(start, prover);
  const rules = tight.constraints.filter(isRule);
  const members = new Set([...tight.vms, ...rules.flatMap((rule) => rule.vms)]);
  const isSmall = instance.vms.length <= FEW_VMS && fitsExactSolver(instance);
  const vms = isSmall ? wholeOf(instance).vms : [...members].sort((a, b) => a - b);
  const { proof, isMinimal } = await cutDown(tight, prover, {
    batches: rules.length > 1 || isSmall ? [rules] : [],
    itemsOf: constraintsOf,
    judge: (_, kept, isLast) =>
      prover.judge(restricted({ vms, constraints: [...facts, ...kept.filter(isRule)] }), {
        wantsPlacement: isLast && rules.length * (vms.length + instance.hosts.length) <= WORK_FOR_PLACEMENTS,
      }),
    trials: Infinity,
  });

  const plain = proof === tight ? proof : await withoutIdleFacts(proof, prover);
  if (plain.argument !== undefined) return { refutation: plain, isMinimal };
  const fewest = await cutDown(plain, prover, {
    batches: [plain.vms],
    itemsOf: (found) => found.vms,
    judge: (_, kept) => prover.judge({ vms: kept, constraints: plain.constraints }),
    trials: trialsFor(plain),
  });
  return { refutation: fewest.proof, isMinimal };
}
