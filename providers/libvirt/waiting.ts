import { setTimeout as sleep } from 'node:timers/promises';

/** Each look is a connection, which over ssh is dear. */
const SLOWEST_LOOK_MS = 2000;

/** Looks at once, and then ever less often. False if the time ran out. */
export async function waitUntil(
  isDone: () => Promise<boolean>,
  limitMs: number,
  signal: AbortSignal,
): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  for (let delay = 200; !(await isDone()); delay = Math.min(SLOWEST_LOOK_MS, delay * 1.5)) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    await sleep(Math.min(delay, left), undefined, { signal });
  }
  return true;
}

export const secondsText = (milliseconds: number): string => `${milliseconds / 1000}s`;
