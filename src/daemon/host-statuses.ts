import { isReachable, roomOf, type Fleet, type Host, type Size, type Snapshot } from '../fleet/index.js';
import type { HostStatus, ResourceStatus } from '../ui/daemon/status.js';

interface Given {
  vms: number;
  cpu: number;
  memory: number;
}

export function hostStatuses(fleet: Fleet, snapshot: Snapshot): HostStatus[] {
  const given = new Map<string, Given>();
  const give = (host: string, { cpu, memory }: Size, vms: number): void => {
    const sum = given.get(host) ?? { vms: 0, cpu: 0, memory: 0 };
    [sum.vms, sum.cpu, sum.memory] = [sum.vms + vms, sum.cpu + cpu, sum.memory + memory];
    given.set(host, sum);
  };
  snapshot.vms.forEach(({ host, size }) => give(host, size, 1));
  snapshot.hosts.forEach(({ foreign }, host) => foreign.forEach(({ size }) => give(host, size, 0)));

  const resourceOf = (host: Host, resource: 'cpu' | 'memory'): ResourceStatus => {
    const seen = snapshot.hosts.get(host.name);
    const capacity = host.capacity.get(resource) ?? seen?.capacity?.[resource] ?? null;
    return {
      capacity,
      room: capacity === null ? null : roomOf(host, snapshot, resource),
      allocated: given.get(host.name)?.[resource] ?? 0,
      used: seen?.metrics?.[resource] ?? null,
    };
  };
  return Array.from(fleet.hosts.values(), (host) => ({
    name: host.name,
    state: !isReachable(snapshot, host.name) ? 'unreachable' : host.maintenance ? 'maintenance' : 'up',
    error: snapshot.hosts.get(host.name)?.error,
    vms: given.get(host.name)?.vms ?? 0,
    cpu: resourceOf(host, 'cpu'),
    memory: resourceOf(host, 'memory'),
  }));
}
