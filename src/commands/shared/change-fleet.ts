// What `apply` and `destroy` share: lock, repair, propose, show, ask, run.
import { REPAIRS } from '../../apply/index.js';
import { counted, error, Failure, listed, quoted, warning } from '../../diagnostics/index.js';
import type { Snapshot } from '../../fleet/index.js';
import { doubledError, isPlan, NOTHING_RUN, outcomeToJson, overridesToJson, whatChanged } from '../../plan/index.js';
import type { ApplyResult, Plan, Step } from '../../plan/index.js';
import type { LockedFleet, RunOptions } from '../../workspace/locked-fleet.js';
import { refuseErrors, refuseFaults, type Proposal } from '../../workspace/planning.js';
import { printJson } from './output.js';
import { underLock, withControls, type RunFlags, type Session } from './running.js';

interface Change extends Session {
  readonly command: 'apply' | 'destroy';
  readonly flags: RunFlags & { readonly full: boolean; readonly 'auto-approve': boolean };
  /** The id of the saved plan that `propose` gives. It was reviewed when it was made, so nothing is asked. */
  readonly savedPlan?: string | undefined;
  readonly propose: (snapshot: Snapshot, fleet: LockedFleet) => Promise<Proposal> | Proposal;
}

/** A plan that nobody is asked about is made again if the fleet changes under it. */
const MOST_PLANS = 3;

const mustAsk = ({ flags, savedPlan }: Change): boolean => !flags['auto-approve'] && savedPlan === undefined;

/** Whether the fleet is now as it was asked to be. */
export function changeFleet(change: Change): Promise<boolean> {
  const { command, model, screen, flags } = change;
  screen.problems(model.warnings);
  if (mustAsk(change) && (flags.json || !screen.canAsk))
    throw Failure.of(
      `\`sf ${command}\` asks first, and ${flags.json ? 'cannot with `--json`' : 'there is no terminal to ask on'}`,
      {
        hint: `${command === 'apply' ? 'read `sf plan`, then ' : ''}pass \`--auto-approve\` (\`-y\`)`,
      },
    );
  return underLock(change, async (fleet) => {
    for (let tries = 1; ; tries++) {
      const snapshot = await repaired(change, fleet);
      const proposal = snapshot && (await change.propose(snapshot, fleet));
      const plan = proposal && (await approved(change, proposal));
      if (!plan) return false;
      if (plan.steps.length === 0 || change.savedPlan !== undefined) return carryOut(change, fleet, plan, snapshot);

      // Solving and asking take time.
      const now = await fleet.observe();
      const changes = [
        ...(now.doubled ?? []).map((vm) => doubledError(vm).message),
        ...whatChanged(model.fleet, snapshot, now, plan),
      ];
      if (changes.length === 0) return carryOut(change, fleet, plan, now);
      const cause = 'the fleet has changed since the plan was made';
      if (mustAsk(change) || tries === MOST_PLANS)
        refuseFaults(changes, `${cause}, so no step was run`, 'run the command again');
      screen.problems([warning(`${cause}, so it is made again: ${listed(changes, { most: 3 })}`)]);
    }
  });
}

async function isApproved(change: Change, question: string): Promise<boolean> {
  if (!mustAsk(change) || (await change.screen.confirm(question))) return true;
  change.screen.say('Nothing was changed.');
  return false;
}

/** What the hosts show once no VM is on two of them, but for stale copies that stay. Undefined if the operator has declined. */
async function repaired(change: Change, fleet: LockedFleet): Promise<Snapshot | undefined> {
  const { screen } = change;
  let snapshot = await fleet.observe();
  for (const repair of REPAIRS) {
    const [tasks, basis] = [repair(snapshot), snapshot];
    // A saved plan has no step but its own, and stale copies are in the way of none.
    if (tasks.length === 0 || (change.savedPlan !== undefined && tasks[0]?.reason === 'stale')) continue;
    if (change.savedPlan !== undefined)
      throw Failure.of(
        `the migration of ${listed(tasks.map(({ vm }) => quoted(vm)))} is unfinished, so no step was run`,
        {
          hint: 'run `sf apply` on the model, which finishes it',
        },
      );
    screen.problems(tasks.map((task) => warning(`${quoted(task.vm)} is on two hosts`, { hint: task.because })));
    if (!(await isApproved(change, `Take ${counted(tasks.length, 'step')} to mend that?`))) return undefined;
    const { interrupted, failed } = await shown(change, tasks, (options) => fleet.perform(tasks, basis, options));
    if (change.flags.json) screen.problems(failed.map(({ step, error: why }) => warning(`${quoted(step.vm)}: ${why}`)));
    else screen.say('');
    if (interrupted) throw Failure.of('the run was stopped', { hint: `run \`sf ${change.command}\` again to go on` });
    snapshot = await fleet.observe();
  }
  refuseErrors((snapshot.doubled ?? []).map(doubledError));
  return snapshot;
}

/** Shows the proposal, and gives its plan if there is one that may be run. */
async function approved(change: Change, { outcome: plan, snapshot, problems }: Proposal): Promise<Plan | undefined> {
  const { command, model, screen, flags } = change;
  screen.problems(problems);
  if (!isPlan(plan)) {
    if (flags.json) printJson(outcomeToJson(plan));
    return undefined;
  }
  if (!flags.json)
    screen.plan({
      fleet: model.fleet,
      snapshot,
      plan,
      overrides: model.overrides?.inForce,
      destroying: command === 'destroy',
      allSteps: flags.full,
    });
  return plan.steps.length === 0 || (await isApproved(change, question(change, plan))) ? plan : undefined;
}

async function carryOut(change: Change, fleet: LockedFleet, plan: Plan, snapshot: Snapshot): Promise<boolean> {
  const { command, screen, flags, savedPlan } = change;
  const run = (options: RunOptions): Promise<ApplyResult> =>
    fleet.perform(plan.steps, snapshot, { ...options, plan: savedPlan });
  if (plan.steps.length === 0) await fleet.remember(snapshot);
  const result = plan.steps.length === 0 ? NOTHING_RUN : await shown(change, plan.steps, run);

  const complete = result.done.length === plan.steps.length && plan.held.length === 0 && result.halted === undefined;
  if (flags.json)
    printJson({
      ...outcomeToJson(plan),
      ...overridesToJson(change.model.overrides?.inForce),
      result: resultToJson(result, complete),
    });
  if (plan.held.length > 0)
    screen.problems([
      warning(`${listed(plan.held.map(quoted))} must wait for an unreachable host`, {
        hint: `run \`sf ${command}\` again when it answers`,
      }),
    ]);
  return complete;
}

function question({ command, model }: Change, { steps }: Plan): string {
  if (command === 'destroy') return `Delete ${counted(steps.length, 'VM')} of ${model.fleet.name} for good?`;
  const replaced = [...new Set(steps.flatMap(({ vm, disruption }) => (disruption === 'replace' ? vm : [])))];
  const loss = replaced.length === 0 ? '' : `, and lose the data of ${listed(replaced, { most: 4 })}`;
  return `Apply ${steps.length === 1 ? 'this step' : `these ${counted(steps.length, 'step')}`}${loss}?`;
}

async function shown(
  change: Change,
  steps: readonly Step[],
  run: (options: RunOptions) => Promise<ApplyResult>,
): Promise<ApplyResult> {
  const { screen, flags } = change;
  const result = await withControls(change, (options) =>
    flags.json ? run(options) : screen.applying(steps, (tell) => run({ ...options, tell })),
  );
  if (result.halted !== undefined) screen.problems([error(`no further step was started: ${result.halted}`)]);
  return result;
}

function resultToJson({ done, failed, heldBack, interrupted, halted }: ApplyResult, complete: boolean): object {
  return {
    complete,
    interrupted,
    halted,
    done: done.map((step) => step.id),
    failed: failed.map(({ step, error: why }) => ({ id: step.id, error: why })),
    heldBack: heldBack.map((step) => step.id),
  };
}
