// A copy of a VM's folder has the same record, and so names the same processes. Only one folder may act on them.
import { readFileSync, statSync, type BigIntStats } from 'node:fs';
import { dirname, join } from 'node:path';
import { failure, hasCode } from './errors.js';
import type { FoundVm } from './hosts.js';
import { logOf } from './log.js';
import { findLeader, findMembers } from './processes/identify.js';
import { processTable, type OpenFile, type ProcessInfo } from './processes/table.js';
import { RECORD_FILE, type Home, type Run } from './record.js';

const MISSING = ['ENOENT', 'ENOTDIR'];

function statsOf(folder: string): BigIntStats | undefined {
  try {
    return statSync(folder, { bigint: true });
  } catch (thrown) {
    if (hasCode(thrown, ...MISSING, 'EACCES')) return undefined;
    throw failure(`read ${folder}`, thrown);
  }
}

/** No device number is stored, since it can change from one mount to the next. */
export function homeAt(path: string): Home {
  return { path, inode: String(statsOf(path)?.ino) };
}

function mayHold(folder: string, run: Run): boolean {
  try {
    return readFileSync(join(folder, RECORD_FILE), 'utf8').includes(run.id);
  } catch (thrown) {
    return !hasCode(thrown, ...MISSING);
  }
}

/** The logs that the run's processes have open. Their paths follow a rename, which the recorded one does not. */
async function openLogs(run: Run, folder: string): Promise<OpenFile[]> {
  const leader = await findLeader(run, logOf(folder));
  const processes = leader ? [leader] : await findMembers(run, logOf(folder));
  return processes
    .flatMap(({ pid }) => processTable().outputsOf(pid))
    .filter(({ path }) => path === logOf(dirname(path)));
}

async function owns(folder: string, run: Run): Promise<boolean> {
  const here = statsOf(folder);
  if (!here) return false;
  if (run.home?.inode === String(here.ino)) {
    // A snapshot of a file system has the same inode numbers on another device.
    const there = statsOf(run.home.path);
    return !(there?.ino === here.ino && there.dev !== here.dev && mayHold(run.home.path, run));
  }
  // A move to another file system is a copy whose original was deleted. That the recorded path is gone does not prove
  // it, for the original may have been renamed.
  return (await openLogs(run, folder)).some(({ path, deleted }) => {
    const there = statsOf(dirname(path));
    return (there?.ino === here.ino && there.dev === here.dev) || (deleted && !mayHold(dirname(path), run));
  });
}

/** The record's run, unless its processes are another folder's. */
export async function ownRun({ folder, record: { run } }: FoundVm): Promise<Run | undefined> {
  return run && (await owns(folder, run)) ? run : undefined;
}

export async function ownLeader(vm: FoundVm): Promise<ProcessInfo | undefined> {
  const run = await ownRun(vm);
  return run && (await findLeader(run, logOf(vm.folder)));
}
