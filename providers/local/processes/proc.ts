// Linux. These files are in memory, so reading them synchronously is both faster and safe from the limit on open files.
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { failure, hasCode } from '../errors.js';
import type { OpenFile, ProcessInfo, ProcessTable } from './table.js';

const TICKS_PER_SECOND = 100;
const GONE = ['ENOENT', 'ESRCH'];
const NOT_OURS = ['EACCES', 'EPERM'];

function read(pid: number, file: string, meansNothing: readonly string[]): string {
  const path = `/proc/${pid}/${file}`;
  try {
    return readFileSync(path, 'latin1');
  } catch (thrown) {
    if (hasCode(thrown, ...meansNothing)) return '';
    throw failure(`read ${path}`, thrown);
  }
}

function inspect(pid: number, meansNothing: readonly string[]): ProcessInfo | undefined {
  const stat = read(pid, 'stat', meansNothing);
  if (stat === '') return undefined;
  // The program's name comes second, in brackets, and may hold anything. Fields are numbered as in proc(5).
  const rest = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const field = (number: number): number => Number(rest[number - 3]);
  const hasOtherThreads = field(20) > 1;
  return {
    pid,
    group: field(5),
    start: field(22),
    // A process shows as a zombie once its first thread ends, while the others may still hold its ports.
    alive: !(rest[0] === 'Z' || rest[0] === 'X') || hasOtherThreads,
    busy: rest[0] === 'R' || rest[0] === 'D',
    // With the time of the children that it has reaped, so that short-lived ones count.
    cpuSeconds: (field(14) + field(15) + field(16) + field(17)) / TICKS_PER_SECOND,
    memory: () => Number(/^VmRSS:\s*(\d+)/m.exec(read(pid, 'status', GONE))?.[1] ?? 0) / 1024,
  };
}

function openFile(pid: number, descriptor: number): OpenFile | undefined {
  try {
    const target = readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    const path = target.replace(/ \(deleted\)$/, '');
    return { path, deleted: path !== target };
  } catch (thrown) {
    if (hasCode(thrown, ...GONE, ...NOT_OURS)) return undefined;
    throw failure(`inspect process ${pid}`, thrown);
  }
}

let bootId: string | undefined;

export const procTable: ProcessTable = {
  bootId: () => Promise.resolve((bootId ??= readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim())),

  find: (pid) => Promise.resolve(inspect(pid, GONE)),

  list() {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    return Promise.resolve(pids.flatMap((pid) => inspect(pid, [...GONE, ...NOT_OURS]) ?? []));
  },

  withVariable(candidates, assignment) {
    const environmentOf = (pid: number): string[] => read(pid, 'environ', [...GONE, ...NOT_OURS]).split('\0');
    return Promise.resolve(candidates.filter(({ pid }) => environmentOf(pid).includes(assignment)));
  },

  writesTo(pid, file) {
    try {
      const output = statSync(`/proc/${pid}/fd/1`, { bigint: true });
      const wanted = statSync(file, { bigint: true });
      return output.dev === wanted.dev && output.ino === wanted.ino;
    } catch (thrown) {
      if (hasCode(thrown, ...GONE, ...NOT_OURS)) return false;
      throw failure(`inspect process ${pid}`, thrown);
    }
  },

  outputsOf: (pid) => [1, 2].flatMap((descriptor) => openFile(pid, descriptor) ?? []),
};
