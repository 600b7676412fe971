import { setTimeout as sleep } from 'node:timers/promises';
import type { Usage } from '../../../src/provider/api.js';
import { processTable, type ProcessInfo } from './table.js';

/** By process group. */
export type GroupUsage = ReadonlyMap<number, Usage>;

const SAMPLE_MS = 250;

export function sumUsage(parts: readonly Usage[]): Usage {
  const total = (key: keyof Usage): number => Number(parts.reduce((sum, part) => sum + (part[key] ?? 0), 0).toFixed(2));
  return { cpu: total('cpu'), memory: total('memory') };
}

function totalsByGroup(processes: readonly ProcessInfo[], amount: (info: ProcessInfo) => number): Map<number, number> {
  const totals = new Map<number, number>();
  for (const info of processes) totals.set(info.group, (totals.get(info.group) ?? 0) + amount(info));
  return totals;
}

async function sample(): Promise<GroupUsage> {
  const table = processTable();
  const before = totalsByGroup(await table.list(), (info) => info.cpuSeconds);
  const began = performance.now();
  await sleep(SAMPLE_MS);
  const processes = await table.list();
  const seconds = (performance.now() - began) / 1000;
  const memory = totalsByGroup(processes, (info) => info.memory());
  const usage = new Map<number, Usage>();
  for (const [group, cpuSeconds] of totalsByGroup(processes, (info) => info.cpuSeconds)) {
    // The total falls when a member ends and takes its time with it.
    const used = Math.max(0, cpuSeconds - (before.get(group) ?? 0));
    usage.set(group, sumUsage([{ cpu: used / seconds, memory: memory.get(group) }]));
  }
  return usage;
}

let underWay: Promise<GroupUsage> | undefined;

/** All hosts are this machine, so callers that overlap share one sample. */
export function sampleGroups(): Promise<GroupUsage> {
  underWay ??= sample().finally(() => (underWay = undefined));
  return underWay;
}
