import { setTimeout as sleep } from 'node:timers/promises';
import { error, Failure } from '../diagnostics/index.js';
import type { LockOptions } from './store.js';

interface Contest<Lock> {
  /** Does not wait. */
  take(): Promise<Lock | undefined>;
  holder(): Promise<string | undefined>;
  /** How long the lock of a process that has just died may linger. */
  readonly lingersMs: number;
}

export class LockHeld extends Failure {}

const POLL_MS = 50;
/** A holder writes its name just after it takes the lock. */
const POLLS_FOR_A_NAME = 4;

export async function waitForLock<Lock>(
  contest: Contest<Lock>,
  { timeoutMs, onWait, signal }: LockOptions,
): Promise<Lock> {
  const deadline = performance.now() + Math.max(timeoutMs, contest.lingersMs);
  let announced: string | undefined;
  let namelessPolls = 0;
  while (true) {
    const lock = await contest.take();
    if (lock) return lock;
    const named = await contest.holder();
    namelessPolls = named === undefined ? namelessPolls + 1 : 0;
    if (named !== undefined || namelessPolls > POLLS_FOR_A_NAME) {
      const holder = named ?? 'another process';
      if (performance.now() >= deadline)
        throw new LockHeld([
          error(`the state is locked by ${holder}`, {
            hint: 'the lock ends when that process does; wait for it with, say, `--lock-timeout 5m`',
          }),
        ]);
      if (holder !== announced && timeoutMs > 0) onWait?.(holder);
      announced = holder;
    }
    await sleep(POLL_MS, undefined, { signal });
  }
}
