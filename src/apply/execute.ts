import { Failure, messageOf } from '../diagnostics/index.js';
import type { Fleet, Mark, Snapshot } from '../fleet/index.js';
import { hostOfStep, type ApplyResult, type Step, type StepEvent } from '../plan/index.js';
import type { Connections, VmSpec } from '../provider/index.js';
import type { JournalEntry, LockedState } from '../state/index.js';
import { schedule } from './schedule.js';
import { specAfter } from './vm-spec.js';

export interface Execution {
  readonly fleet: Fleet;
  /** What the steps were verified against. */
  readonly snapshot: Snapshot;
  readonly connections: Connections;
  readonly journal: Pick<LockedState, 'record'>;
  readonly parallel: number;
  /** Lets the running steps finish, and starts no other. */
  readonly stop: AbortSignal;
  readonly tell: (event: StepEvent) => void;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

/** A failed step holds back only those that wait for it. A secret that is missing stops the run before any step. */
export async function execute(steps: readonly Step[], execution: Execution): Promise<ApplyResult> {
  const { fleet, snapshot, connections, journal, tell } = execution;
  const { secrets } = connections;
  for (const step of steps) if (step.action !== 'delete') secrets.reveal(fleet.vms.get(step.vm)?.settings ?? {});

  const done = new Set<Step>();
  const errors = new Map<Step, string>();
  const run = async (step: Step): Promise<boolean> => {
    const start = performance.now();
    const { spec, mark } = specAfter(step, { fleet, secrets, seen: (vm) => snapshot.vms.get(vm) });
    const entry = journalEntry(step, mark);
    tell({ type: 'started', step });
    try {
      await journal.record({ ...entry, event: 'begin' });
      const progress = (text: string): void => tell({ type: 'progress', step, text: secrets.mask(text) });
      await perform(step, spec, connections, progress);
      await journal.record({ ...entry, event: 'done' });
      done.add(step);
      tell({ type: 'done', step, seconds: secondsSince(start) });
      return true;
    } catch (thrown) {
      const error = secrets.mask(describe(thrown));
      // Without this entry the step stands as begun, which is also true; the step's own error matters more.
      await journal.record({ ...entry, event: 'failed', error }).catch(() => undefined);
      errors.set(step, error);
      tell({ type: 'failed', step, seconds: secondsSince(start), error });
      return false;
    }
  };

  const start = performance.now();
  await schedule(steps, run, execution);
  const heldBack = steps.filter((step) => !done.has(step) && !errors.has(step));
  // In the plan's order, so that the result does not depend on which step happened to end first.
  return {
    done: steps.filter((step) => done.has(step)),
    failed: steps.flatMap((step) => {
      const error = errors.get(step);
      return error === undefined ? [] : { step, error };
    }),
    heldBack,
    interrupted: execution.stop.aborted && heldBack.length > 0,
    seconds: secondsSince(start),
  };
}

function describe(thrown: unknown): string {
  if (!(thrown instanceof Failure)) return messageOf(thrown);
  return thrown.problems.map(({ message, hint }) => (hint === undefined ? message : `${message}; ${hint}`)).join('\n');
}

function journalEntry(step: Step, { protect, dependsOn }: Mark): Omit<JournalEntry, 'event'> {
  const host = hostOfStep(step);
  return {
    step: step.id,
    time: new Date().toISOString(),
    action: step.action,
    vm: step.vm,
    host,
    ...(step.action === 'migrate' && { from: step.from }),
    ...(step.action !== 'delete' && { sighting: { host, size: step.size, protect, dependsOn } }),
  };
}

async function perform(
  step: Step,
  vm: VmSpec,
  connections: Connections,
  progress: (text: string) => void,
): Promise<void> {
  const { provider, host } = await connections.to(step.action === 'migrate' ? step.from : step.host);
  const request = { host, vm, progress, runsAs: () => Promise.resolve(), signal: new AbortController().signal };
  if (step.action === 'migrate') await provider.migrate({ ...request, to: (await connections.to(step.to)).host });
  else await provider[step.action](request);
}
