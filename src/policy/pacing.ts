// When a policy whose guard holds may act, and how many moves are left.
import type { Pacing } from '../fleet/index.js';
import type { DaemonMemory, PolicyMemory } from '../state/index.js';

const HOUR_MS = 3_600_000;

export type Turn = { readonly is: 'due' } | { readonly is: 'sustaining' | 'cooling'; readonly until: number };

/** A time that lies ahead comes from a clock that has been set back, and must not stop a policy for longer than it asks. */
const notAfter = (now: number, time: number | undefined): number | undefined =>
  time === undefined ? undefined : Math.min(time, now);

/** A guard that is false or unknown, even once, starts the wait anew. */
export function afterJudging(
  before: PolicyMemory | undefined,
  holds: boolean,
  pacing: Pacing,
  now: number,
): PolicyMemory {
  const since = holds && pacing.sustainMs > 0 ? (notAfter(now, before?.since) ?? now) : undefined;
  const actedAt = notAfter(now, before?.actedAt);
  return before && before.since === since && before.actedAt === actedAt ? before : { since, actedAt };
}

/** The breach must be sustained again, since the change may have ended it. */
export const afterActing = (now: number): PolicyMemory => ({ actedAt: now });

export function turnOf({ since, actedAt }: PolicyMemory, { sustainMs, cooldownMs }: Pacing, now: number): Turn {
  if (actedAt !== undefined && now < actedAt + cooldownMs) return { is: 'cooling', until: actedAt + cooldownMs };
  if (since !== undefined && now < since + sustainMs) return { is: 'sustaining', until: since + sustainMs };
  return { is: 'due' };
}

export function movesOfLastHour(moves: DaemonMemory['moves'], now: number): DaemonMemory['moves'] {
  if (moves.every(({ at }) => at <= now && at > now - HOUR_MS)) return moves;
  return moves.filter(({ at }) => at > now - HOUR_MS).map(({ vm, at }) => ({ vm, at: Math.min(at, now) }));
}
