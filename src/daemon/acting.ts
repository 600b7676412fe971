// All that the daemon does to hosts and state, under the same lock and by the same executor as `sf apply`.
import { REPAIRS, type Task } from '../apply/index.js';
import { counted, listed, quoted } from '../diagnostics/index.js';
import type { Override, Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { whatChanged, type ApplyResult, type Plan, type Step, type StepEvent } from '../plan/index.js';
import { stepText } from '../policy/restraint.js';
import { LiveFleet, OverridesChanged } from '../workspace/live-fleet.js';
import type { LockedFleet } from '../workspace/locked-fleet.js';
import { proposeRestarts } from '../workspace/planning.js';
import { settingAside } from '../workspace/unattended.js';
import type { Context, Tally } from './context.js';
import type { Course, Situation } from './survey.js';

/** What was decided no longer fits, so the round looks again. */
export class Overtaken extends Error {}

function unlessStopped(work: Promise<void>, stop: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const onStop = (): void => reject(new Error('stopped'));
    stop.addEventListener('abort', onStop);
    work.then(resolve, reject).finally(() => stop.removeEventListener('abort', onStop));
  });
}

/** With `inForce`, those overrides replace the stored ones as soon as anything is recorded. */
export async function underLock<Result>(
  { model, inForce }: { model: Model; inForce?: readonly Override[] },
  { state }: Situation,
  { options, store, deployment, chronicle }: Context,
  work: (fleet: LockedFleet) => Promise<Result>,
): Promise<Result> {
  const stored = state.overrides ?? [];
  const live = new LiveFleet({ ...model, overrides: { stored, inForce: inForce ?? stored } }, options, store);
  try {
    return await live.locked(
      { command: 'sf daemon', timeoutMs: options.lockTimeoutMs, signal: options.stop },
      async (fleet) => {
        await unlessStopped(fleet.settle('daemon', chronicle.warn.bind(chronicle)), options.stop);
        // A person may have edited the model and applied it since this round began.
        if (deployment.isOutdated()) throw new Overtaken('the model has been edited');
        return work(fleet);
      },
    );
  } catch (thrown) {
    throw thrown instanceof OverridesChanged ? new Overtaken('the overrides have changed') : thrown;
  }
}

function tell(event: StepEvent, { chronicle, board }: Context): void {
  const { step, type } = event;
  if (type === 'progress') return;
  const error = 'error' in event ? event.error : undefined;
  const text = stepText(step);
  const message =
    { started: `${text}: ${step.because}`, done: `${text}: done` }[type as string] ?? `${text}: ${error ?? ''}`;
  const level = type === 'failed' ? 'error' : type === 'retrying' ? 'warn' : 'info';
  const place = step.action === 'migrate' ? { from: step.from, to: step.to } : { host: step.host };
  chronicle.log({
    level,
    event: 'step',
    message,
    fields: { status: type, action: step.action, vm: step.vm, ...place },
  });
  if (type === 'done' || type === 'failed') board.stepEnded(step.action, type);
}

async function perform(
  tasks: readonly Task[],
  snapshot: Snapshot,
  fleet: LockedFleet,
  tally: Tally,
  context: Context,
): Promise<ApplyResult> {
  const { options, chronicle, board, deployment } = context;
  board.doing(`applying ${counted(tasks.length, 'step')}`);
  tally.hasActed = true;
  const result = await fleet.perform(tasks, snapshot, {
    ...options,
    command: 'daemon',
    tell: (event) => tell(event, context),
    warn: chronicle.warn.bind(chronicle),
  });
  const about = { topic: 'plan', subject: deployment.inForce.fleet.name } as const;
  const { done, failed, halted } = result;
  if (done.length > 0) {
    const message = `took ${counted(done.length, 'step')}, on ${listed([...new Set(done.map(({ vm }) => quoted(vm)))])}`;
    const steps = done.map((step) => `${stepText(step)} (${step.because})`);
    chronicle.record({ ...about, outcome: 'applied', message, steps });
  }
  const causes = [
    ...failed.map(({ step, error }) => `${stepText(step)} failed: ${error}`),
    ...(halted ? [halted] : []),
  ];
  if (causes.length > 0) {
    const message = listed(causes, { most: 3 });
    chronicle.raise({ ...about, outcome: 'failed', message, steps: failed.map(({ step }) => stepText(step)) }, 'steps');
    tally.failures.push(message);
  }
  return result;
}

export function needsMending(snapshot: Snapshot): boolean {
  return Boolean(snapshot.underWay?.length) || REPAIRS.some((repair) => repair(snapshot).length > 0);
}

/** Finishes what a dead run has left, and removes the copies that a host which was fenced still has. */
export function mend(situation: Situation, tally: Tally, context: Context): Promise<void> {
  return underLock({ model: situation.model }, situation, context, async (fleet) => {
    let snapshot = await fleet.observe(context.options.stop);
    for (const repair of REPAIRS) {
      const tasks = repair(snapshot);
      if (tasks.length === 0) continue;
      await context.office.confirm();
      await perform(tasks, snapshot, fleet, tally, context);
      snapshot = await fleet.observe(context.options.stop);
    }
  });
}

/** What is left to do without a plan: to start stopped VMs where they are, and to record what is seen. */
export function makeDo(situation: Situation, tally: Tally, context: Context): Promise<void> {
  const { model } = situation;
  return underLock({ model }, situation, context, async (fleet) => {
    const now = await fleet.observe(context.options.stop);
    const steps = proposeRestarts(model, now);
    if (steps.length === 0) return fleet.remember(now);
    await context.office.confirm();
    await perform(steps, now, fleet, tally, context);
  });
}

export interface Action {
  readonly course: Course;
  /** The course's own, or a balancer's. */
  readonly plan: Plan;
  /** Those of its steps that are to run. */
  readonly steps: readonly Step[];
  /** Called once it is certain to go ahead, before the state changes. */
  readonly begin: () => void;
  /** Called once the state has the course's overrides. */
  readonly announce: () => void;
}

/** Also records where the VMs are, and the course's overrides. */
export function act(action: Action, situation: Situation, tally: Tally, context: Context): Promise<void> {
  const { course, plan, steps } = action;
  const { office, options } = context;
  return underLock(course, situation, context, async (fleet) => {
    const now = await fleet.observe(options.stop);
    const [then, comparable] = [course.proposal.snapshot, settingAside(now, course.proposal.kept, course.model.fleet)];
    const changes = steps.length > 0 ? whatChanged(course.model.fleet, then, comparable, plan) : [];
    if (changes.length > 0 || now.doubled?.length) throw new Overtaken(changes[0] ?? 'a VM is on two hosts');

    // Cooldowns and moves are kept first: a crash may then cost a policy its turn, but never gives it two.
    const at = Date.now();
    const movesOf = (some: readonly Step[]): { vm: string; at: number }[] =>
      some.flatMap(({ action: kind, vm }) => (kind === 'migrate' ? { vm, at } : []));
    const { memory } = office;
    const earlier = memory.moves;
    await office.confirm();
    action.begin();
    memory.moves = [...earlier, ...movesOf(steps)];
    await office.save();
    await fleet.remember(now);
    action.announce();
    if (steps.length === 0) return;
    await office.save();
    const { done, failed } = await perform(steps, now, fleet, tally, context);
    memory.moves = [...earlier, ...movesOf([...done, ...failed.map(({ step }) => step)])];
  });
}
