import { availableParallelism, totalmem } from 'node:os';
import type { HostReport, VmReport } from '../../src/provider/api.js';
import type { FoundVm } from './hosts.js';
import { logOf } from './log.js';
import { ownLeader } from './ownership.js';
import { sampleGroups, sumUsage, type GroupUsage } from './processes/usage.js';

async function reportOnVm({ folder, record }: FoundVm, usage: GroupUsage | undefined): Promise<VmReport> {
  const { cpu, memory, resources, mark, run } = record;
  const stored = { cpu, memory, resources, mark };
  if (!run) return { ...stored, running: true };
  const log = logOf(folder);
  const leader = await ownLeader({ folder, record });
  if (!leader) return { ...stored, running: false, outputs: { log } };
  return { ...stored, running: true, outputs: { pid: leader.pid, log }, metrics: usage?.get(leader.group) };
}

export async function reportOn(vms: readonly FoundVm[], withMetrics: boolean): Promise<HostReport> {
  const usage = withMetrics && vms.some(({ record }) => record.run) ? await sampleGroups() : undefined;
  const reports: [string, VmReport][] = [];
  for (const vm of vms) reports.push([vm.record.name, await reportOnVm(vm, usage)]);
  return {
    vms: Object.fromEntries(reports),
    capacity: { cpu: availableParallelism(), memory: Math.floor(totalmem() / 2 ** 20) },
    metrics: withMetrics ? sumUsage(reports.flatMap(([, { metrics }]) => metrics ?? [])) : undefined,
  };
}
