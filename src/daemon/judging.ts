// Which policies may act in this round.
import { quoted } from '../diagnostics/index.js';
import { formatDuration, type Pacing, type Seen, type Verdict } from '../fleet/index.js';
import { afterJudging, turnOf, type Turn } from '../policy/pacing.js';
import type { PolicyStatus } from '../ui/daemon/status.js';
import type { Undated } from './chronicle.js';
import type { Context } from './context.js';

export interface Judged<Policy> {
  readonly policy: Policy;
  readonly seen: Seen;
  readonly turn: Turn['is'];
}

type Named = Pacing & { readonly name: string };

const STATES = {
  applied: 'acted',
  unchanged: 'unchanged',
  unknown: 'unknown',
  held: 'acted',
} as const satisfies Partial<Record<Undated['outcome'], PolicyStatus['state']>>;

/** What has become of a policy whose turn it was. */
export function conclude(context: Context, name: string, decision: Omit<Undated, 'topic' | 'subject'>): void {
  const { chronicle, board } = context;
  const whole = { topic: 'policy', subject: name, ...decision } as const;
  if (decision.outcome === 'applied') chronicle.record(whole);
  else chronicle.raise(whole);
  const states: Partial<Record<string, PolicyStatus['state']>> = STATES;
  board.policy(name, { state: states[decision.outcome] ?? 'refused', detail: decision.message });
}

/** Those whose guard holds. */
export function judge<Policy extends Named>(
  policies: readonly Policy[],
  type: PolicyStatus['type'],
  verdictOf: (policy: Policy) => Verdict,
  context: Context,
): Judged<Policy>[] {
  const { office, chronicle, board } = context;
  const now = Date.now();
  return policies.flatMap((policy) => {
    const { name } = policy;
    const verdict = verdictOf(policy);
    const { seen } = verdict;
    const memory = afterJudging(office.memory.policies.get(name), verdict.is === 'true', policy, now);
    if ((memory.since ?? memory.actedAt) === undefined) office.memory.policies.delete(name);
    else office.memory.policies.set(name, memory);
    board.judged({ name, type, state: 'idle', seen });

    if ('why' in verdict) {
      const outcome = verdict.is === 'unknown' ? 'unknown' : 'failed';
      conclude(context, name, { outcome, message: `${quoted(name)} does not fire: ${verdict.why}`, seen });
    }
    if (verdict.is !== 'true') return [];
    const turn = turnOf(memory, policy, now);
    if (turn.is !== 'due') {
      const why =
        turn.is === 'cooling'
          ? `it rests for ${formatDuration(policy.cooldownMs)} after it has acted`
          : `it must hold for ${formatDuration(policy.sustainMs)}`;
      const message = `the guard of ${quoted(name)} holds, but ${why}`;
      chronicle.raise({ topic: 'policy', subject: name, outcome: 'waiting', message, seen });
      board.policy(name, { state: turn.is, detail: `until ${new Date(turn.until).toISOString()}` });
    }
    return { policy, seen, turn: turn.is };
  });
}
