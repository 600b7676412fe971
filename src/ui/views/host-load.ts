// How full each host is, now and once some steps have ended.
import { groupBy } from '../../collections/index.js';
import { amountOf, dimensionsOf, isReachable, roomOf, TOLERANCE, type Host, type Size } from '../../fleet/index.js';
import { hostOfStep, type Step } from '../../plan/plan.js';
import type { FleetView } from '../screen.js';

/** One dimension of one host. */
export interface Gauge {
  readonly dimension: string;
  readonly room: number;
  /** The model gives no capacity, and the host is not there to report one. */
  readonly unknown: boolean;
  readonly before: number;
  readonly after: number;
}

export interface HostLoad {
  readonly host: Host;
  readonly reachable: boolean;
  /** Every host has the same dimensions, in the same order. */
  readonly gauges: readonly Gauge[];
}

interface Placed {
  readonly host: string;
  readonly size: Size;
}

function placedAfter(before: ReadonlyMap<string, Placed>, steps: readonly Step[]): Iterable<Placed> {
  const placed = new Map(before);
  for (const step of steps) {
    if (step.action === 'delete') placed.delete(step.vm);
    else placed.set(step.vm, { host: hostOfStep(step), size: step.size });
  }
  return placed.values();
}

export function hostLoads({ fleet, snapshot }: FleetView, steps: readonly Step[] = []): HostLoad[] {
  const foreign = [...snapshot.hosts].flatMap(([host, seen]) => seen.foreign.map(({ size }) => ({ host, size })));
  const before = [...snapshot.vms.values(), ...foreign];
  const after = [...placedAfter(snapshot.vms, steps), ...foreign];
  const sizes = [...before, ...after].map(({ size }) => size);
  const dimensions = dimensionsOf(sizes).filter(
    (dimension) => ['cpu', 'memory'].includes(dimension) || sizes.some((size) => amountOf(size, dimension) > 0),
  );
  const totals = (placed: readonly Placed[]): ((host: Host, dimension: string) => number) => {
    const byHost = groupBy(placed, ({ host }) => host);
    return (host, dimension) =>
      (byHost.get(host.name) ?? []).reduce((sum, vm) => sum + amountOf(vm.size, dimension), 0);
  };
  const [usedBefore, usedAfter] = [totals(before), totals(after)];
  return [...fleet.hosts.values()].map((host) => {
    const reachable = isReachable(snapshot, host.name);
    const gauges = dimensions.map((dimension) => {
      const room = roomOf(host, snapshot, dimension);
      const unknown = room === 0 && !reachable;
      return { dimension, room, unknown, before: usedBefore(host, dimension), after: usedAfter(host, dimension) };
    });
    return { host, reachable, gauges };
  });
}

/** The host has none of this dimension, and no VM on it wants any. */
export function isAbsent({ room, before, after }: Gauge): boolean {
  return room === 0 && before === 0 && after === 0;
}

export function isOverloaded({ gauges }: HostLoad): boolean {
  return gauges.some(({ room, after, unknown }) => !unknown && after > room + TOLERANCE);
}

function largestShare({ gauges }: HostLoad, amount: (gauge: Gauge) => number): number {
  return Math.max(...gauges.map((gauge) => (gauge.room > 0 ? amount(gauge) / gauge.room : 0)));
}

export function fullness(load: HostLoad): number {
  return largestShare(load, ({ after }) => after);
}

export function change(load: HostLoad): number {
  const share = largestShare(load, ({ before, after }) => Math.abs(after - before));
  return share > TOLERANCE ? share : 0;
}
