// What the one daemon that leads a fleet keeps. Nobody else writes it, so it needs the leader's lock and no other.
import type { Json, Seen } from '../fleet/index.js';
import type { Worker } from './store.js';

/** Times are in milliseconds since 1970. */
export interface PolicyMemory {
  /** Since when its guard has held in every round. */
  readonly since?: number | undefined;
  readonly actedAt?: number | undefined;
}

export interface DaemonMemory {
  readonly policies: ReadonlyMap<string, PolicyMemory>;
  /** The daemon's migrations of the last hour. */
  readonly moves: readonly { readonly vm: string; readonly at: number }[];
  /** Since when each host has been unreachable. */
  readonly silent: ReadonlyMap<string, number>;
  /** The fence programs that are running, which would outlive a daemon that is killed. */
  readonly fences?: readonly Worker[] | undefined;
  /** For each matter that is still open, a digest of what was last recorded, so that it is not recorded every round. */
  readonly said: ReadonlyMap<string, string>;
}

export const NOTHING_REMEMBERED: DaemonMemory = { policies: new Map(), moves: [], silent: new Map(), said: new Map() };

export const DECISION_TOPICS = ['policy', 'override', 'host', 'model', 'plan'] as const;

export const DECISION_OUTCOMES = [
  'applied', // a policy has acted, a model was taken on, a plan was carried out, or a host was fenced
  'waiting', // for `sustain`, a cooldown or a host
  'unchanged', // a guard holds, and there is nothing to gain
  'unknown', // a guard lacks a reading
  'refused', // a policy's effects, or an edit of the model
  'conflict', // an earlier policy has the attribute
  'held', // steps that need `--prune`, or exceed the budget of moves
  'dropped', // an override
  'recovered', // a host answers again
  'failed',
] as const;

export interface Decision {
  /** In ISO 8601. */
  readonly time: string;
  readonly topic: (typeof DECISION_TOPICS)[number];
  /** The name of the policy, attribute, host, file or fleet. */
  readonly subject: string;
  readonly outcome: (typeof DECISION_OUTCOMES)[number];
  /** One sentence that needs no other field. */
  readonly message: string;
  readonly seen?: Seen | undefined;
  readonly changes?: readonly { readonly attribute: string; readonly from: Json; readonly to: Json }[] | undefined;
  /** Such as `migrate db from h1 to h2`. */
  readonly steps?: readonly string[] | undefined;
  /** How many of each a store has left out, since there were too many. */
  readonly omitted?: { readonly seen: number; readonly changes: number; readonly steps: number } | undefined;
}

/** Every call but `release` fails once the lead is lost. */
export interface Leadership {
  confirm(): Promise<void>;
  /** Replaces the memory atomically. Durable once it resolves. */
  remember(memory: DaemonMemory): Promise<void>;
  /** Old decisions make way. */
  decide(decisions: readonly Decision[]): Promise<void>;
  /** Never fails. */
  release(): Promise<void>;
}

export type Election = { readonly leadership: Leadership } | { readonly leader: string | undefined };
