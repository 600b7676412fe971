import type { Balancer, Fleet, Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { isPlan, rulesBrokenNow, stepId, type Plan, type Step } from '../plan/index.js';
import { chooseMoves, type Allowance, type Move } from '../policy/balance/index.js';
import { proposePlan, refuseFaults, type PlanOptions, type Proposal } from './planning.js';

/**
 * The migrations that a Balance policy asks for, or why there are none. It is for a fleet whose ordinary plan has no
 * step that can run. The solver starts only once moves are chosen, to order and verify them like any others.
 * `verified` also has the steps that were left out, without which the verifier would not pass it again.
 */
export async function proposeBalance(
  model: Model,
  snapshot: Snapshot,
  balancer: Balancer,
  options: PlanOptions & Allowance,
): Promise<{ proposal: Proposal; verified: Plan; summary: string } | { why: string }> {
  const choice = await chooseMoves(model, snapshot, balancer, options);
  if ('why' in choice) return choice;
  const moves = new Map(choice.moves.map((move) => [move.vm, move]));
  const proposal = await proposePlan({ ...model, fleet: pinned(model.fleet, snapshot, moves) }, snapshot, options);
  const { outcome } = proposal;
  if (!isPlan(outcome)) {
    const cause = outcome.status === 'infeasible' ? outcome.conflict.message : outcome.message;
    return { why: `no plan was found to ${choice.summary} (${cause})` };
  }
  const steps = chosenSteps(outcome, moves);
  if (typeof steps === 'string') return { why: steps };
  refuseFaults(
    faultsOf(outcome, steps, moves, rulesBrokenNow(model.fleet, snapshot)),
    'the moves to even out load failed their own check, so they are not run',
    'this is a fault in sf; please report it, with the model and the output of `sf status --json`',
  );
  // The solver would blame the pins, which are not the model's.
  const broken = outcome.broken.map((rule) => ({ ...rule, because: 'it was broken before these moves' }));
  return {
    proposal: { ...proposal, outcome: { ...outcome, steps, broken } },
    verified: outcome,
    summary: choice.summary,
  };
}

/** Every VM is pinned, so that the solver has nothing to choose. The model's own pins stand. */
function pinned(fleet: Fleet, snapshot: Snapshot, moves: ReadonlyMap<string, Move>): Fleet {
  const vms = new Map(fleet.vms);
  fleet.vms.forEach((vm, name) => {
    vms.set(name, { ...vm, host: vm.host ?? moves.get(name)?.to ?? snapshot.vms.get(name)?.host });
  });
  return { ...fleet, vms };
}

/**
 * The steps of the moves, or why they cannot run alone. Deletes and replacements may be held back for good, so they are
 * left out: what waits for none of them is safe without them.
 */
function chosenSteps(plan: Plan, moves: ReadonlyMap<string, Move>): Step[] | string {
  const ids = new Map<string, string>();
  const steps: Step[] = [];
  for (const step of plan.steps) {
    const move = moves.get(step.vm);
    if (!move && (step.action === 'delete' || step.disruption === 'replace')) continue;
    if (!move || step.action !== 'migrate') return `another step comes first: ${step.action} ${step.vm}`;
    const after = step.after.flatMap((id) => ids.get(id) ?? []);
    if (after.length < step.after.length) return `the move of ${step.vm} would wait for a step that is held back`;
    const id = stepId(steps.length);
    ids.set(step.id, id);
    steps.push({ ...step, id, after, reason: 'balance', because: move.because });
  }
  return steps;
}

/** What `verify` lets pass in an ordinary plan, and this one must not have. */
function faultsOf(
  { broken }: Plan,
  steps: readonly Step[],
  moves: ReadonlyMap<string, Move>,
  brokenBefore: readonly string[],
): string[] {
  return [
    ...(steps.length === moves.size ? [] : [`${moves.size} moves take ${steps.length} steps`]),
    ...steps.flatMap(({ vm, disruption }) => (disruption === 'replace' ? `${vm} would be replaced` : [])),
    ...broken.flatMap(({ rule }) => (brokenBefore.includes(rule) ? [] : `rule ${rule} would give way`)),
  ];
}
