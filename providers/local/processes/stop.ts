import { setTimeout as sleep } from 'node:timers/promises';
import { failure, hasCode } from '../errors.js';
import type { Run } from '../record.js';
import { findMembers } from './identify.js';
import type { ProcessInfo } from './table.js';

export interface StopOptions {
  /** Seconds from SIGTERM to SIGKILL. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
  readonly progress?: (text: string) => void;
}

/** Only a process that is stuck in the kernel outlasts this. */
const KILL_WAIT_SECONDS = 30;
const LONGEST_PAUSE_MS = 100;

function signalGroups(members: readonly ProcessInfo[], name: NodeJS.Signals): void {
  for (const group of new Set(members.map((member) => member.group))) {
    try {
      process.kill(-group, name);
    } catch (thrown) {
      // macOS answers EPERM for a group whose last process has just become a zombie.
      const gone = hasCode(thrown, 'ESRCH') || (process.platform === 'darwin' && hasCode(thrown, 'EPERM'));
      if (!gone) throw failure(`signal process group ${group}`, thrown);
    }
  }
}

/** Resolves once no process of the run is left. */
export async function stop(run: Run, log: string, { timeout, signal, progress }: StopOptions): Promise<void> {
  let members = await findMembers(run, log);
  const endsWithin = async (seconds: number, beforeEachLook?: () => void): Promise<boolean> => {
    const deadline = performance.now() + seconds * 1000;
    for (let pause = 5; members.length > 0; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      if (performance.now() >= deadline) return false;
      beforeEachLook?.();
      await sleep(pause);
      signal?.throwIfAborted();
      members = await findMembers(run, log, members);
    }
    return true;
  };
  if (members.length === 0) return;

  progress?.('stopping its process');
  signalGroups(members, 'SIGTERM');
  // A suspended process cannot act on SIGTERM.
  signalGroups(members, 'SIGCONT');
  if (await endsWithin(timeout)) return;

  progress?.(`killing its process, which did not stop within ${timeout} s`);
  if (await endsWithin(KILL_WAIT_SECONDS, () => signalGroups(members, 'SIGKILL'))) return;
  throw new Error(
    `process ${members.map(({ pid }) => pid).join(', ')} has not ended ${KILL_WAIT_SECONDS} s after SIGKILL`,
  );
}
