import { groupBy, sumOf } from '../../collections/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { NOWHERE, type Units } from '../../placement/index.js';

/**
 * A lower bound on the migrations beyond one for each VM that changes host. In a ring of VMs that each have one allowed
 * host, and cannot enter it while the next is there, somebody has to move twice. Rings count only if they share no host.
 */
export function forcedDetours(units: Units): number {
  const { home, demand, present, room, dimensions } = units.instance;
  const targetOf = (vm: number): number | undefined => units.soleHost(units.unitOf[vm]!);
  const destined = units.scope.vms.filter((vm) => home[vm] !== NOWHERE && targetOf(vm) !== undefined);
  const staying = groupBy(destined, (vm) => (targetOf(vm) === home[vm] ? home[vm] : undefined));
  const movers = destined.filter((vm) => targetOf(vm) !== home[vm]);
  const leaving = groupBy(movers, (vm) => home[vm]);

  const least = (vm: number, d: number): number =>
    Math.min(demand[vm * dimensions.length + d]!, present[vm * dimensions.length + d]!);
  const blocks = (other: number, vm: number, host: number): boolean =>
    dimensions.some((_, d) => {
      const load = sumOf([vm, other, ...(staying.get(host) ?? [])], (some) => least(some, d));
      return least(vm, d) > 0 && load > room[host * dimensions.length + d]! + TOLERANCE;
    }) ||
    units.unitOf[vm]!.spreads.some(
      ({ constraint: { vms, max, domains } }) =>
        max === 1 && vms.includes(vm) && vms.includes(other) && domains.of[home[vm]!] !== domains.of[host],
    );

  const visited = new Set<number>();
  let rings = 0;
  for (const start of movers) {
    const path: number[] = [];
    let vm: number | undefined = start;
    while (vm !== undefined && !visited.has(home[vm]!)) {
      const [waiter, host]: [number, number] = [vm, targetOf(vm)!];
      visited.add(home[vm]!);
      path.push(vm);
      vm = leaving.get(host)?.find((other) => blocks(other, waiter, host));
    }
    if (vm !== undefined && path.includes(vm)) rings++;
  }
  return rings;
}
