// After a crash: lets what the dead run had begun come to rest, so that the hosts can be believed.
import { counted, Failure, listed, quoted, warning, type Problem } from '../diagnostics/index.js';
import type { Fleet } from '../fleet/index.js';
import type { Connections, Patience } from '../provider/index.js';
import type { JournalEntry, LockedState, Worker } from '../state/index.js';
import { graceOf, poll, watchFor } from './effect.js';
import { Lookout } from './lookout.js';
import { appliesSettings } from './task.js';
import { isAtWork, signalWorker } from './worker.js';

const ENDING_MS = 5000;

type Begun = JournalEntry & { readonly event: 'begin' };

export interface Settling {
  readonly fleet: Fleet;
  readonly connections: Connections;
  readonly journal: Pick<LockedState, 'read' | 'record'>;
  readonly patience: Patience;
  /** The run is to delete the whole fleet. */
  readonly destroying: boolean;
  readonly warn: (problem: Problem) => void;
}

const named = ({ action, vm }: JournalEntry): string => `${action} ${quoted(vm)}`;

/** This run will not repeat such a step, so its effect, if it came late, would undo what this run reports. */
function isUnwanted({ action, vm }: JournalEntry, { fleet, destroying }: Settling): boolean {
  return action === (fleet.vms.has(vm) && !destroying ? 'delete' : 'create');
}

/** The lock must be held: then any step that stands as begun is a dead run's. */
export async function settle(settling: Settling): Promise<void> {
  const { fleet, connections, journal, patience, warn } = settling;
  const begun = (await journal.read()).unfinished.filter((entry) => entry.event === 'begin');
  if (begun.length === 0) return;
  const steps = `${counted(begun.length, 'step')}: ${listed(begun.map(named))}`;
  warn(
    warning(`an earlier run ended in the middle of ${steps}`, { hint: 'this run goes on from what the hosts show' }),
  );

  const lookout = new Lookout(fleet, connections, patience);
  const settleOne = async (entry: Begun): Promise<void> => {
    if (entry.worker) await outlast(entry, entry.worker, settling);
    const { step, action, vm, host, from, sighting, time } = entry;
    const mustRun = appliesSettings(action);
    const intent = { action, vm, host, from, size: sighting?.size, mark: entry.mark, mustRun, mustFinish: mustRun };
    if (fleet.hosts.has(host) && fleet.hosts.has(from ?? host))
      await watchFor(intent, lookout, isUnwanted(entry, settling) ? patience.effectMs : graceOf(patience));
    // It stays in doubt until a snapshot says how it went, but no later run waits for it again.
    const place = { ...(from !== undefined && { from }), ...(sighting && { sighting }) };
    await journal.record({
      step,
      action,
      vm,
      host,
      ...place,
      time,
      event: 'failed',
      error: 'its run died',
      unsure: true,
    });
  };
  for (const outcome of await Promise.allSettled(begun.map(settleOne)))
    if (outcome.status === 'rejected') throw outcome.reason;
}

/** Waits for a call that has outlived its run, and ends it when that run would have. */
async function outlast(entry: Begun, worker: Worker, { patience, warn }: Settling): Promise<void> {
  const hasEnded = (limitMs: number): Promise<boolean> =>
    poll(limitMs, () => Promise.resolve(!isAtWork(worker)), Boolean);
  if (await hasEnded(0)) return;
  const call = `its call to ${named(entry)}, process ${worker.pid}`;
  warn(warning(`waiting for ${call}, which is still at work`));
  if (await hasEnded(Date.parse(entry.time) + patience.stepMs - Date.now())) return;
  warn(warning(`ending ${call}, which has outlasted \`--step-timeout\``));
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    signalWorker(worker, signal);
    if (await hasEnded(ENDING_MS)) return;
  }
  throw Failure.of(`an earlier run's call to ${named(entry)} is still at work, and cannot be ended`, {
    hint: `wait for process ${worker.pid} or end it, and run the command again`,
  });
}
