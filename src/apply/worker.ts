// The processes that carry out provider calls. A process id alone proves nothing, since the system hands it out again.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Worker } from '../state/index.js';

let bootId: string | undefined;

function identityInProc(pid: number): string | undefined {
  const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
  // These follow the program's name, which may hold anything: the state, and 19 fields on, the time of its start.
  const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  bootId ??= readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  return state === 'Z' || state === 'X' ? undefined : `${bootId} ${fields[18] ?? ''}`;
}

function identityByPs(pid: number): string | undefined {
  const options = { encoding: 'utf8', env: { LC_ALL: 'C', TZ: 'UTC0' }, stdio: 'pipe' } as const;
  const line = execFileSync('/bin/ps', ['-o', 'state=', '-o', 'lstart=', '-p', String(pid)], options);
  const [state = 'Z', ...started] = line.trim().split(/\s+/);
  return state.startsWith('Z') ? undefined : [hostname(), ...started].join(' ');
}

/** Undefined if there is no such process, or the system does not say. */
export function workerAt(pid: number): Worker | undefined {
  // To kill(2), the ids 0 and 1 would mean the caller's own group and everybody's.
  if (!Number.isSafeInteger(pid) || pid < 2 || pid === process.pid) return undefined;
  try {
    const identity = process.platform === 'linux' ? identityInProc(pid) : identityByPs(pid);
    return identity === undefined ? undefined : { pid, identity };
  } catch {
    return undefined;
  }
}

export function isAtWork({ pid, identity }: Worker): boolean {
  return workerAt(pid)?.identity === identity;
}

/** Its whole group, if it leads one. */
export function signalWorker(worker: Worker, signal: NodeJS.Signals): void {
  if (!isAtWork(worker)) return;
  for (const target of [-worker.pid, worker.pid])
    try {
      return void process.kill(target, signal);
    } catch {
      // The caller finds out whether it has ended.
    }
}
