import { error, Failure, hasErrors, listed, quoted, type Problem } from '../diagnostics/index.js';
import { attributeName, overrideText, type Fleet, type Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { checkBeforeDestroy, checkBeforePlan, conflictAsProblem, isPlan, planDestruction } from '../plan/index.js';
import {
  avoidingNamesakes,
  awaitingCreates,
  refusalsOf,
  restartsOf,
  verify,
  verifyDestruction,
  withDisruptions,
  type Outcome,
  type Plan,
  type SolveProgress,
  type Step,
} from '../plan/index.js';
import { definitionOf, type ProviderDefinition } from '../provider/index.js';
import { solveAside, solveHere } from './solver.js';

export interface Proposal {
  readonly snapshot: Snapshot;
  readonly outcome: Outcome;
  /** Warnings, and the error that explains an outcome that is no plan. */
  readonly problems: readonly Problem[];
}

export interface PlanOptions {
  readonly timeLimitSeconds: number;
  /** If given, the solver runs on a thread of its own. */
  readonly onProgress?: ((progress: SolveProgress) => void) | undefined;
  /** Ends that thread. */
  readonly signal?: AbortSignal | undefined;
}

const FAULTS_SHOWN = 5;

const definitionsIn =
  ({ fleet, definitions }: Model) =>
  (provider: string): ProviderDefinition =>
    definitionOf(fleet, provider, definitions);

export async function proposePlan(model: Model, snapshot: Snapshot, options: PlanOptions): Promise<Proposal> {
  const { fleet, locate } = model;
  const warnings = refuseErrors(checkBeforePlan(fleet, snapshot, locate));
  const solve = (wanted: Fleet): Promise<Outcome> => {
    const job = { fleet: wanted, snapshot, seconds: options.timeLimitSeconds };
    return options.onProgress ? solveAside(job, options.onProgress, options.signal) : solveHere(job, () => undefined);
  };
  const wary = avoidingNamesakes(fleet, snapshot);
  const awaiting = awaitingCreates(wary, snapshot);
  const cautious = awaiting && (await solve(awaiting));
  const outcome = cautious && isPlan(cautious) ? cautious : await solve(wary);
  if (!isPlan(outcome)) {
    const problem =
      outcome.status === 'infeasible'
        ? conflictAsProblem(outcome.conflict, wary, locate)
        : error(`no plan was found: ${outcome.message}`, { hint: outcome.wayOut });
    return { snapshot, outcome, problems: [...warnings, withOverridesNamed(problem, model)] };
  }
  const plan = withDisruptions(outcome, model, snapshot, definitionsIn(model));
  const refusals = refusalsOf(plan.steps, model, snapshot, definitionsIn(model));
  refuseErrors([...warnings, ...refusals.map((problem) => withOverridesNamed(problem, model))]);
  return verified(plan, snapshot, warnings, verify(fleet, snapshot, plan));
}

/** The lines that a conflict points at may no longer have the values that it speaks of. */
function withOverridesNamed(problem: Problem, { overrides }: Model): Problem {
  if (!overrides?.inForce.length) return problem;
  const changes = overrides.inForce.map(
    ({ path, value }) => `${quoted(attributeName(path))} to ${overrideText(value)}`,
  );
  const note = {
    message: `policies have set ${listed(changes, { most: 4 })}; \`sf overrides --clear\` takes that back`,
  };
  return { ...problem, notes: [note, ...(problem.notes ?? [])] };
}

/** The starts of stopped VMs that need no plan, less those that their providers refuse. */
export function proposeRestarts(model: Model, snapshot: Snapshot): Step[] {
  return restartsOf(model.fleet, snapshot, (step) => {
    try {
      return refusalsOf([step], model, snapshot, definitionsIn(model)).length === 0;
    } catch (thrown) {
      // A plugin that cannot answer must not keep the VMs of other providers from starting.
      if (thrown instanceof Failure) return false;
      throw thrown;
    }
  });
}

export function proposeDestruction({ fleet, locate }: Model, snapshot: Snapshot): Proposal {
  const warnings = refuseErrors(checkBeforeDestroy(fleet, snapshot, locate));
  const plan = planDestruction(fleet, snapshot);
  return verified(plan, snapshot, warnings, verifyDestruction(fleet, snapshot, plan));
}

export function refuseErrors(problems: Problem[]): Problem[] {
  if (hasErrors(problems)) throw new Failure(problems);
  return problems;
}

function verified(plan: Plan, snapshot: Snapshot, problems: Problem[], faults: readonly string[]): Proposal {
  refuseFaults(
    faults,
    'the plan failed its own check, so it is neither shown nor run',
    'this is a fault in sf; please report it, with the model and the output of `sf status --json`',
  );
  return { snapshot, outcome: plan, problems };
}

export function refuseFaults(faults: readonly string[], message: string, hint: string): void {
  if (faults.length > 0)
    throw Failure.of(message, { notes: faults.slice(0, FAULTS_SHOWN).map((fault) => ({ message: fault })), hint });
}
