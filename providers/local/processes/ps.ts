// macOS, which has no /proc.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { attempting } from '../errors.js';
import type { ProcessInfo, ProcessTable } from './table.js';

/** Dates must read the same whatever the user's language and time zone. */
const OPTIONS = { env: { LC_ALL: 'C', TZ: 'UTC0' }, maxBuffer: 2 ** 28 };

async function linesFrom(program: string, ...args: string[]): Promise<string[]> {
  const { stdout } = await attempting(`run ${program}`, () => promisify(execFile)(program, args, OPTIONS));
  return stdout.split('\n').flatMap((line) => line.trim() || []);
}

/** From `[[days-]hours:]minutes:seconds`. */
function secondsIn(time: string): number {
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = time.split(/[-:]/).map(Number).reverse();
  return seconds + 60 * (minutes + 60 * (hours + 24 * days));
}

function parse(line: string): ProcessInfo {
  const [pid, group, state = '', kib, time = '', ...started] = line.split(/\s+/);
  const start = Date.parse(`${started.join(' ')} UTC`);
  if (Number.isNaN(start)) throw new Error(`cannot understand this line from ps: ${line}`);
  return {
    pid: Number(pid),
    group: Number(group),
    start,
    alive: !state.startsWith('Z'),
    busy: /^[RU]/.test(state),
    cpuSeconds: secondsIn(time),
    memory: () => Number(kib) / 1024,
  };
}

async function list(): Promise<ProcessInfo[]> {
  const columns = ['pid', 'pgid', 'state', 'rss', 'time', 'lstart'].flatMap((column) => ['-o', `${column}=`]);
  return (await linesFrom('/bin/ps', '-A', ...columns)).map(parse);
}

let bootId: string | undefined;

export const psTable: ProcessTable = {
  bootId: async () => (bootId ??= (await linesFrom('/usr/sbin/sysctl', '-n', 'kern.bootsessionuuid')).join('')),

  find: async (pid) => (await list()).find((info) => info.pid === pid),

  list,

  async withVariable(candidates, assignment) {
    const lines = await linesFrom('/bin/ps', 'axeww', '-o', 'pid=', '-o', 'command=');
    const pids = new Set(lines.filter((line) => line.split(' ').includes(assignment)).map((line) => parseInt(line)));
    return candidates.filter(({ pid }) => pids.has(pid));
  },

  writesTo: () => false,

  outputsOf: () => [],
};
