import { procTable } from './proc.js';
import { psTable } from './ps.js';

export interface ProcessInfo {
  readonly pid: number;
  readonly group: number;
  /** In the table's own unit. With the pid, it tells one process from every other since boot. */
  readonly start: number;
  /** False for a zombie. */
  readonly alive: boolean;
  /** It is at work, or waits for a core or a disk. */
  readonly busy: boolean;
  readonly cpuSeconds: number;
  /** Resident MiB. */
  memory(): number;
}

export interface OpenFile {
  /** Where it is now or, if it is deleted, where it would be. */
  readonly path: string;
  readonly deleted: boolean;
}

/** This machine's processes. When it cannot tell, it throws: a process that is wrongly missed gets started twice. */
export interface ProcessTable {
  bootId(): Promise<string>;
  find(pid: number): Promise<ProcessInfo | undefined>;
  list(): Promise<ProcessInfo[]>;
  /** Those of `candidates` that were started with `NAME=value` in their environment. */
  withVariable(candidates: readonly ProcessInfo[], assignment: string): Promise<ProcessInfo[]>;
  /** Whether its stdout is this file. False where the system does not show that. */
  writesTo(pid: number, file: string): boolean;
  /** Its stdout and stderr. Empty where the system does not show them. */
  outputsOf(pid: number): OpenFile[];
}

export function processTable(): ProcessTable {
  if (process.platform === 'linux') return procTable;
  if (process.platform === 'darwin') return psTable;
  const system = process.platform === 'win32' ? 'Windows' : process.platform;
  throw new Error(`the local provider cannot run a \`command\` on ${system}; use Linux, WSL or macOS, or leave it out`);
}
