import type { Knowledge } from './messages.js';

/** Far longer than the evaluation of any model, which is the most that keeps the daemon's thread from its timers. */
const LONGEST_SILENCE_MS = 5 * 60_000;

/** Why the process should be restarted, if it should. */
export function whyUnhealthy({ silentMs }: Knowledge): string | undefined {
  return silentMs < LONGEST_SILENCE_MS
    ? undefined
    : `the daemon has been stuck for ${Math.floor(silentMs / 60_000)} min`;
}

export function whyUnready(knowledge: Knowledge): string | undefined {
  const { role, lastRound } = knowledge.status ?? {};
  const stuck = whyUnhealthy(knowledge);
  if (stuck !== undefined) return stuck;
  if (role === 'stopping') return 'the daemon is stopping';
  if (lastRound?.outcome === 'failed') return `the last round failed: ${lastRound.error ?? 'see the log'}`;
  return lastRound || role === 'standby' ? undefined : 'no round has ended yet';
}
