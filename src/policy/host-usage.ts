import type { Snapshot, Usage } from '../fleet/index.js';

const RESOURCES = ['cpu', 'memory'] as const;

/** A host that reports no use of its own gets that of its VMs, if all that run there report theirs. */
export function withHostUsage(snapshot: Snapshot): Snapshot {
  const sums = new Map<string, Usage>();
  snapshot.vms.forEach(({ host, running, metrics }) => {
    if (!running) return;
    const sum = sums.get(host) ?? { cpu: 0, memory: 0 };
    const [cpu, memory] = RESOURCES.map((resource) => {
      const [before, use] = [sum[resource], metrics?.[resource]];
      return before === undefined || use === undefined ? undefined : before + use;
    });
    sums.set(host, { cpu, memory });
  });
  const hosts = new Map(snapshot.hosts);
  sums.forEach((sum, name) => {
    const host = hosts.get(name);
    if (!host?.reachable || host.foreign.some(({ running }) => running !== false)) return;
    hosts.set(name, {
      ...host,
      metrics: { cpu: host.metrics?.cpu ?? sum.cpu, memory: host.metrics?.memory ?? sum.memory },
    });
  });
  return { ...snapshot, hosts };
}
