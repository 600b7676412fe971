// What the dashboard and the status page both say, and in which order.
import { groupBy } from '../../collections/index.js';
import { counted, figure, shortened } from '../../diagnostics/index.js';
import type { Json, Seen } from '../../fleet/index.js';
import type { Decision } from '../../state/index.js';
import type { Role } from '../text/line.js';
import { shareOf } from '../views/gauge.js';
import { duration } from '../views/phrases.js';
import type { DaemonStatus, HostStatus, PolicyStatus, ResourceStatus, RoundStatus } from './status.js';

const LONGEST_VALUE = 200;
const BUSY = 0.9;

export const ROLE_TONES: Record<DaemonStatus['role'], Role> = {
  starting: 'muted',
  leader: 'good',
  standby: 'active',
  'dry-run': 'caution',
  stopping: 'caution',
};

export const ROUND_TONES: Record<RoundStatus['outcome'], Role> = {
  idle: 'plain',
  acted: 'good',
  standby: 'plain',
  busy: 'caution',
  failed: 'harm',
};

export const HOST_TONES: Record<HostStatus['state'], Role> = {
  unreachable: 'harm',
  maintenance: 'caution',
  up: 'good',
};

/** From the state that most needs a look. */
export const POLICY_TONES: Record<PolicyStatus['state'], Role> = {
  refused: 'harm',
  unknown: 'caution',
  acted: 'good',
  sustaining: 'active',
  cooling: 'active',
  unchanged: 'plain',
  idle: 'muted',
};

export const DECISION_TONES: Record<Decision['outcome'], Role> = {
  applied: 'good',
  waiting: 'active',
  unchanged: 'muted',
  unknown: 'caution',
  refused: 'harm',
  conflict: 'caution',
  held: 'caution',
  dropped: 'caution',
  recovered: 'good',
  failed: 'harm',
};

const share = (part: number | null, whole: number | null): number | undefined =>
  part === null || whole === null || whole <= 0 ? undefined : shareOf(part, whole);

export const usedShare = ({ used, capacity }: ResourceStatus): number | undefined => share(used, capacity);
export const allocatedShare = ({ allocated, room }: ResourceStatus): number | undefined => share(allocated, room);
export const usedTone = (used: number): Role => (used > 1 ? 'harm' : used >= BUSY ? 'caution' : 'active');
/** A host that is exactly full is as it should be. */
export const allocatedTone = (allocated: number): Role => (allocated > 1 ? 'harm' : 'active');

const highest = ({ cpu, memory }: HostStatus, measure: typeof usedShare): number =>
  Math.max(measure(cpu) ?? 0, measure(memory) ?? 0);

function trouble(host: HostStatus): number {
  if (host.state === 'unreachable') return 3;
  if (highest(host, allocatedShare) > 1) return 2;
  return host.state === 'maintenance' && host.vms > 0 ? 1 : 0;
}

/** Unreachable, overfull and undrained hosts, and then the busiest. */
export function hostsByConcern(hosts: readonly HostStatus[]): HostStatus[] {
  return hosts
    .map((host) => ({
      host,
      trouble: trouble(host),
      used: highest(host, usedShare),
      full: highest(host, allocatedShare),
    }))
    .sort((a, b) => b.trouble - a.trouble || b.used - a.used || b.full - a.full)
    .map(({ host }) => host);
}

export function policiesByConcern(policies: readonly PolicyStatus[]): PolicyStatus[] {
  const byState = groupBy(policies, ({ state }): string => state);
  return Object.keys(POLICY_TONES).flatMap((state) => byState.get(state) ?? []);
}

/** "2 unreachable, 498 up", in the order of `tones`. */
export function tally(items: readonly { readonly state: string }[], tones: Readonly<Record<string, Role>>): string {
  const byState = groupBy(items, ({ state }) => state);
  return Object.keys(tones)
    .flatMap((state) => (byState.has(state) ? `${figure(byState.get(state)?.length ?? 0)} ${state}` : []))
    .join(', ');
}

export function valueText(value: Json): string {
  // Averages come with all their digits.
  const short = (_: string, part: unknown): unknown =>
    typeof part === 'number' && !Number.isInteger(part)
      ? Number(part.toPrecision(Math.abs(part) < 1e4 ? 6 : 12))
      : part;
  return shortened(JSON.stringify(value, short), LONGEST_VALUE);
}

/** Each as "load:value = 93". */
export function seenTexts(seen: Seen = {}): string[] {
  return Object.entries(seen).map(([name, value]) => `${name} = ${value === null ? 'unknown' : valueText(value)}`);
}

function span(milliseconds: number): string {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  if (seconds >= 2 * 86_400) return counted(Math.floor(seconds / 86_400), 'day');
  return seconds < 10 ? `${seconds}s` : duration(seconds);
}

export const since = (time: string, now: number): string => span(now - Date.parse(time));

/** What the daemon is doing, or when it will do more. */
export function doing({ activity, nextRound }: DaemonStatus, now: number): string | undefined {
  return activity ?? (nextRound === undefined ? undefined : `next round in ${span(Date.parse(nextRound) - now)}`);
}

export function roleText({ role, leader }: DaemonStatus): string {
  return role === 'standby' && leader !== undefined ? `standby for ${leader}` : role;
}

export const movesSpent = ({ moves }: DaemonStatus): boolean => moves.lastHour >= moves.perHour;

/** A daemon that has not looked at the fleet does not know that no VM runs. */
export const hasLooked = ({ role, hosts }: DaemonStatus): boolean =>
  role !== 'standby' && role !== 'starting' && hosts.length > 0;
