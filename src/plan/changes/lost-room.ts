import { append, sumOf } from '../../collections/index.js';
import { listed, quoted } from '../../diagnostics/index.js';
import { amountOf, dimensionsOf, formatAmount, formatSize, roomOf, TOLERANCE } from '../../fleet/index.js';
import type { Fleet, Host, Size, Snapshot } from '../../fleet/index.js';
import { hostOfStep, type Step } from '../plan.js';

/** A VM's size, as it comes to a host (1) or leaves it (-1). */
interface Movement {
  readonly size: Size;
  readonly sign: 1 | -1;
}

export interface LostRoom {
  readonly sentence: string;
  /** What the steps leave on the host no longer fits. */
  readonly isTooMuch: boolean;
}

/** One entry for each of the hosts on which foreign VMs have appeared or grown, or whose capacity has shrunk. */
export function lostRoom(
  fleet: Fleet,
  then: Snapshot,
  now: Snapshot,
  steps: readonly Step[],
  hosts: Iterable<string>,
): LostRoom[] {
  let movements: Map<string, Movement[]> | undefined;
  return [...hosts].flatMap((name) => {
    const host = fleet.hosts.get(name);
    const causes = host ? [...foreignGrowth(name, then, now), ...shrinkage(host, then, now)] : [];
    if (!host || causes.length === 0) return [];
    const shortfalls = shortfallsOf(host, now, (movements ??= movementsByHost(then, steps)).get(name) ?? []);
    const loss = shortfalls.length > 0 ? `lacks ${listed(shortfalls)} that the steps need` : 'has less room';
    return { sentence: `host ${quoted(name)} ${loss}: ${listed(causes)}`, isTooMuch: shortfalls.length > 0 };
  });
}

function foreignGrowth(host: string, then: Snapshot, now: Snapshot): string[] {
  const sizes = new Map(then.hosts.get(host)?.foreign.map(({ name, size }) => [name, size]));
  return (now.hosts.get(host)?.foreign ?? []).flatMap(({ name, size }) => {
    const before = sizes.get(name);
    if (!before) return `the foreign VM ${quoted(name)} (${formatSize(size)}) has appeared`;
    const hasGrown = dimensionsOf([size]).some((dimension) => amountOf(size, dimension) > amountOf(before, dimension));
    return hasGrown ? `the foreign VM ${quoted(name)} has grown to ${formatSize(size)}` : [];
  });
}

function shrinkage(host: Host, then: Snapshot, now: Snapshot): string[] {
  const reported = then.hosts.get(host.name)?.capacity;
  return dimensionsOf(reported ? [reported] : []).flatMap((dimension) => {
    const [before, after] = [roomOf(host, then, dimension), roomOf(host, now, dimension)];
    const amounts = `${formatAmount(dimension, before)} to ${formatAmount(dimension, after)}`;
    return after < before ? `its capacity has shrunk from ${amounts}` : [];
  });
}

/** The fleet's VMs as they were, and then what each step does, in the plan's order. */
function movementsByHost(then: Snapshot, steps: readonly Step[]): Map<string, Movement[]> {
  const movements = new Map<string, Movement[]>();
  const places = new Map<string, { host: string; size: Size }>(then.vms);
  for (const { host, size } of places.values()) append(movements, host, { size, sign: 1 });
  for (const step of steps) {
    const [before, after] = [places.get(step.vm), { host: hostOfStep(step), size: step.size }];
    if (before) append(movements, before.host, { size: before.size, sign: -1 });
    if (step.action === 'delete') continue;
    append(movements, after.host, { size: after.size, sign: 1 });
    places.set(step.vm, after);
  }
  return movements;
}

/** By how much the host would end overfull. What overfills it only on the way is left to the verifier. */
function shortfallsOf(host: Host, now: Snapshot, movements: readonly Movement[]): string[] {
  const foreign = now.hosts.get(host.name)?.foreign ?? [];
  return dimensionsOf(movements.map(({ size }) => size)).flatMap((dimension) => {
    const ours = sumOf(movements, ({ size, sign }) => sign * amountOf(size, dimension));
    const excess = ours + sumOf(foreign, ({ size }) => amountOf(size, dimension)) - roomOf(host, now, dimension);
    return Math.min(ours, excess) > 2 * TOLERANCE ? formatAmount(dimension, Math.min(ours, excess)) : [];
  });
}
