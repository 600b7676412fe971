// How the lab's guest is booted, and what it has printed. lab/guest-init.sh gives the lines.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually } from '../../support/daemon.js';
import { HOSTS, LAB } from './lab.js';

export const BOOT = {
  kernel: join(LAB, 'guest/vmlinuz'),
  initrd: join(LAB, 'guest/initrd'),
  // All but the first two only shorten a boot under emulation.
  cmdline: 'console=ttyS0 quiet no_timer_check cryptomgr.notests mitigations=off nokaslr init_on_alloc=0',
};

export const serialPort = (name: string) =>
  `<serial type='file'><source path='/var/log/libvirt/qemu/${name}.serial' append='on'/></serial>`;

/** The whole lines of one kind that a guest has printed while it was on `host`, each as its fields. */
export function printedOn(host: string, name: string, kind: string): Record<string, string>[] {
  const file = join(LAB, host, `log/qemu/${name}.serial`);
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\r\n').slice(0, -1) : [];
  return lines
    .filter((line) => line.startsWith(`${kind} `))
    .map((line) => Object.fromEntries([...line.matchAll(/ (\w+)=(\S*)/g)].map(([, key, value]) => [key, value])));
}

/** A migration may cut a line in two, and a later one join its half to another. */
const isWhole = ({ n, boot, image }: Record<string, string>) =>
  n !== undefined && boot?.length === 36 && image !== undefined;

function ticksOn(host: string, name: string) {
  return printedOn(host, name, 'tick')
    .filter(isWhole)
    .map(({ n, boot, cpus, mem, disk, boots, first, image }) => ({
      n: Number(n),
      boot,
      cpus: Number(cpus),
      memoryMib: Number(mem) / 1024,
      diskMib: Number(disk) / 2 ** 20,
      data: { boots: Number(boots), first, image },
    }));
}

export type Tick = ReturnType<typeof ticksOn>[number];

/** Waits for a tick that is begun on `host` after this call, and that passes `check`. */
export function nextTick(host: string, name: string, check: (tick: Tick) => void = () => undefined): Promise<Tick> {
  const underWay = ticksOn(host, name).length + 1;
  return eventually(() => {
    const tick = ticksOn(host, name).slice(underWay).at(-1);
    if (!tick) throw new Error(`${name} does not tick on ${host}`);
    check(tick);
    return tick;
  });
}

/** The guest runs on `host`, has booted once, and has counted on without any two copies printing the same number. */
export async function expectNeverRestarted(host: string, name: string) {
  const now = await nextTick(host, name);
  const ticks = HOSTS.flatMap((each) => ticksOn(each, name));
  expect(new Set(ticks.map(({ boot }) => boot))).toEqual(new Set([now.boot]));
  expect(new Set(ticks.map(({ n }) => n)).size).toBe(ticks.length);
  return now;
}
