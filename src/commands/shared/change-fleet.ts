// What `apply` and `destroy` share: lock, propose, show, ask, run.
import { counted, Failure, listed, quoted, warning } from '../../diagnostics/index.js';
import type { Snapshot } from '../../fleet/index.js';
import type { Model } from '../../model/index.js';
import { isPlan, outcomeToJson, type ApplyResult, type Plan } from '../../plan/index.js';
import type { Screen } from '../../ui/index.js';
import { LiveFleet, type LockedFleet } from '../../workspace/live-fleet.js';
import type { Proposal } from '../../workspace/planning.js';
import { printJson } from './output.js';

interface ChangeFlags {
  readonly json: boolean;
  readonly full: boolean;
  readonly state: string | undefined;
  readonly 'lock-timeout': number | undefined;
  readonly 'auto-approve': boolean;
  readonly parallel: number;
}

interface Change {
  readonly command: 'apply' | 'destroy';
  readonly model: Model;
  readonly screen: Screen;
  readonly flags: ChangeFlags;
  readonly propose: (snapshot: Snapshot) => Promise<Proposal> | Proposal;
  /** The id of the saved plan that `propose` gives. Nobody is asked about one. */
  readonly savedPlan?: string;
}

const NOTHING_RUN: ApplyResult = { done: [], failed: [], heldBack: [], interrupted: false, seconds: 0 };
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Whether the fleet is now as it was asked to be. */
export function changeFleet(change: Change): Promise<boolean> {
  const { command, model, screen, flags } = change;
  screen.problems(model.warnings);
  if (!flags['auto-approve'] && !change.savedPlan && (flags.json || !screen.canAsk))
    throw Failure.of(
      `\`sf ${command}\` asks first, and ${flags.json ? 'cannot with `--json`' : 'there is no terminal to ask on'}`,
      {
        hint: `${command === 'apply' ? 'read `sf plan`, then ' : ''}pass \`--auto-approve\` (\`-y\`)`,
      },
    );
  const lock = {
    command: `sf ${command}`,
    timeoutMs: flags['lock-timeout'] ?? 0,
    onWait: (holder: string) => screen.problems([warning(`waiting for the lock, which is held by ${holder}`)]),
  };
  return new LiveFleet(model, flags.state).locked(lock, (fleet) => underLock(change, fleet));
}

async function underLock(change: Change, fleet: LockedFleet): Promise<boolean> {
  const { command, model, screen, flags } = change;
  const proposal = await change.propose(await fleet.observe());
  const { outcome: plan, snapshot } = proposal;
  screen.problems(proposal.problems);
  if (!isPlan(plan)) {
    if (flags.json) printJson(outcomeToJson(plan));
    return false;
  }
  if (!flags.json)
    screen.plan({ fleet: model.fleet, snapshot, plan, destroying: command === 'destroy', allSteps: flags.full });

  let result = NOTHING_RUN;
  if (plan.steps.length === 0) await fleet.remember(snapshot);
  else if (flags['auto-approve'] || change.savedPlan || (await screen.confirm(question(change, plan))))
    result = await run(change, fleet, proposal, plan);
  else {
    screen.say('Nothing was changed.');
    return false;
  }

  const complete = result.done.length === plan.steps.length && plan.held.length === 0;
  if (flags.json) printJson({ ...outcomeToJson(plan), result: resultToJson(result, complete) });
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
  return `Apply ${steps.length === 1 ? 'this step' : `these ${counted(steps.length, 'step')}`}?`;
}

/** The first signal lets the running steps finish; the second ends the process, and the journal says what had begun. */
async function run(
  { command, screen, flags }: Change,
  fleet: LockedFleet,
  proposal: Proposal,
  { steps }: Plan,
): Promise<ApplyResult> {
  const stopping = new AbortController();
  const onSignal = (): void => {
    if (!stopping.signal.aborted) return stopping.abort();
    screen.problems([
      warning('stopped at once, so some steps may be half done', {
        hint: `run \`sf ${command}\` again to finish them`,
      }),
    ]);
    process.exit(1);
  };
  const options = { parallel: flags.parallel, stop: stopping.signal };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  try {
    if (flags.json) return await fleet.run(proposal, { ...options, tell: () => undefined });
    return await screen.applying(steps, (tell) => fleet.run(proposal, { ...options, tell }));
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
  }
}

function resultToJson({ done, failed, heldBack, interrupted }: ApplyResult, complete: boolean): object {
  return {
    complete,
    interrupted,
    done: done.map((step) => step.id),
    failed: failed.map(({ step, error }) => ({ id: step.id, error })),
    heldBack: heldBack.map((step) => step.id),
  };
}
