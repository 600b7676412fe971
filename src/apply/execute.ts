import { setMaxListeners } from 'node:events';
import type { Problem } from '../diagnostics/index.js';
import type { Fleet, Snapshot } from '../fleet/index.js';
import type { ApplyResult, StepEvent } from '../plan/index.js';
import type { Connections, Patience } from '../provider/index.js';
import type { JournalEntry, LockedState } from '../state/index.js';
import { describe } from './describe.js';
import { Lookout } from './lookout.js';
import { schedule, type Slots } from './schedule.js';
import { StepRun, Unrecorded, type Run } from './step-run.js';
import type { Task } from './task.js';

export interface Controls extends Slots {
  /** Lets the running steps finish, and starts no other. */
  readonly stop: AbortSignal;
  /** Tells the providers to give up their calls, because the process is about to end. */
  readonly abandon: AbortSignal;
  readonly tell: (event: StepEvent) => void;
  readonly warn: (problem: Problem) => void;
}

export interface Execution extends Controls {
  readonly fleet: Fleet;
  /** What the steps were verified against. */
  readonly snapshot: Snapshot;
  readonly connections: Connections;
  readonly journal: Pick<LockedState, 'record'>;
  readonly patience: Patience;
  /** The VMs on which a call of an earlier run may yet take effect. */
  readonly inDoubt: ReadonlySet<string>;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

/** A failed step holds back only those that wait for it. A journal that fails holds back all. */
export async function execute(tasks: readonly Task[], execution: Execution): Promise<ApplyResult> {
  const { fleet, snapshot, connections, journal, patience, inDoubt, abandon, tell, warn } = execution;
  const { secrets } = connections;

  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  let halted: string | undefined;
  const record = (entry: JournalEntry): Promise<void> =>
    journal.record(entry).catch((thrown: unknown) => {
      halted ??= describe(thrown, secrets);
      ending.abort();
      throw new Unrecorded(halted);
    });
  const lookout = new Lookout(fleet, connections, patience, tasks);
  const [seen, calls] = [new Map(snapshot.vms), new Set<AbortController>()];
  const [stale, stop] = [snapshot.stale ?? [], ending.signal];
  const run: Run = { fleet, connections, lookout, patience, seen, inDoubt, stale, calls, stop, record, tell, warn };

  const done = new Set<Task>();
  const errors = new Map<Task, string>();
  const perform = async (step: Task): Promise<boolean> => {
    const start = performance.now();
    tell({ type: 'started', step });
    try {
      await new StepRun(step, run).perform();
      done.add(step);
      tell({ type: 'done', step, seconds: secondsSince(start) });
      return true;
    } catch (thrown) {
      const error = describe(thrown, secrets);
      errors.set(step, error);
      tell({ type: 'failed', step, seconds: secondsSince(start), error });
      return false;
    }
  };

  const start = performance.now();
  const onStop = (): void => ending.abort();
  const onAbandon = (): void => calls.forEach((call) => call.abort());
  if (execution.stop.aborted) onStop();
  execution.stop.addEventListener('abort', onStop);
  abandon.addEventListener('abort', onAbandon);
  try {
    await schedule(tasks, perform, { ...execution, stop });
  } finally {
    execution.stop.removeEventListener('abort', onStop);
    abandon.removeEventListener('abort', onAbandon);
  }
  // In the plan's order, so that the result does not depend on which step happened to end first.
  return {
    done: tasks.filter((step) => done.has(step)),
    failed: tasks.flatMap((step) => {
      const error = errors.get(step);
      return error === undefined ? [] : { step, error };
    }),
    heldBack: tasks.filter((step) => !done.has(step) && !errors.has(step)),
    interrupted: execution.stop.aborted && done.size < tasks.length,
    halted,
    seconds: secondsSince(start),
  };
}
