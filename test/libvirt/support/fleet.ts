// Fleets on the lab, and the built CLI to drive them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { project } from '../../support/project.js';
import { BOOT, serialPort } from './guest.js';
import { HOSTS, LAB, socketUri } from './lab.js';

type Fields = Record<string, unknown>;

/** A VM that boots the lab's guest from `base.qcow2`. */
export function guestVm(name: string, settings: Fields = {}, fields: Fields = {}) {
  const boot: Fields = { image: 'base.qcow2', ...BOOT, devices: [serialPort(name)] };
  return { cpu: 1, memory: 128, ...fields, settings: { ...boot, ...settings } } as Fields & { settings: Fields };
}

/** A VM with no kernel, which idles in its firmware and so costs next to nothing. */
export const idleVm = (settings: Fields = {}) => ({
  cpu: 1,
  memory: 64,
  settings: { image: 'base.qcow2', ...settings },
});

export function labHosts(uriOf = socketUri, size: Fields = { cpu: 8, memory: 1024 }) {
  return Object.fromEntries(HOSTS.map((host) => [host, { ...size, settings: { uri: uriOf(host) } } as Fields]));
}

export const libvirt = (settings: Fields = {}) => ({ lab: { type: 'libvirt', settings } });

/** The CLI on this document. State lasts from one test to the next, under the fleet's name. */
export function sfOn(document: Fields) {
  const { run, folder } = project({ 'fleet.yaml': document });
  const start = (...args: string[]) => run([...args, '--state', join(LAB, 'state')]);
  const ok = async (...args: string[]) => {
    const { exitCode, stdout, stderr } = await start(...args);
    if (exitCode !== 0) throw new Error(`sf ${args.join(' ')} failed:\n${stdout}\n${stderr}`);
    return stdout as string;
  };
  const json = async (...args: string[]) => JSON.parse(await ok(...args, '--json'));
  return { folder, start, ok, json, apply: (...args: string[]) => json('apply', '-y', ...args) };
}

/** A plan's steps, as `resize db` or `resize db (restart)`. */
export const stepsOf = ({ steps }: { steps: { action: string; vm: string; disruption?: string }[] }) =>
  steps.map(({ action, vm, disruption }) => `${action} ${vm}${disruption ? ` (${disruption})` : ''}`).sort();

function childrenOf(parent: number) {
  const parentOf = (pid: string) => {
    try {
      return Number(/\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.[1]);
    } catch {
      return undefined;
    }
  };
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry) && parentOf(entry) === parent)
    .map(Number);
}

/** As when the operator's machine loses power: the run dies together with each virsh that it has started. */
export async function killWithChildren(run: ReturnType<ReturnType<typeof sfOn>['start']>) {
  // While it is stopped it starts no more, and the pids of its children stay theirs.
  run.kill('SIGSTOP');
  const children = childrenOf(Number(run.pid));
  for (const pid of children) process.kill(pid, 'SIGKILL');
  run.kill('SIGKILL');
  await run;
  if (children.length === 0) throw new Error('sf had no virsh running');
}
