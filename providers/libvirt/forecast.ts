// What a step will do to a guest, and which steps cannot be done. Both the plan and the step itself ask.
import * as v from 'valibot';
import type { Amounts, Change, Creation, Disruption, Refusal, Settings } from '../../src/provider/api.js';
import { knownSetting } from './settings.js';

const factsSchema = v.partial(
  v.object({
    cpu: v.number(),
    memory: v.number(),
    maxCpu: v.number(),
    maxMemory: v.number(),
    /** The guest has a driver with which it gives memory back. */
    balloon: v.boolean(),
    /** Its CPUs and memory are divided among NUMA cells. */
    numa: v.boolean(),
    /** It is paused or saved, so it has a workload to lose. */
    suspended: v.boolean(),
    incomplete: v.boolean(),
    snapshots: v.boolean(),
    pciDevice: v.boolean(),
    /** The size of the first disk in MiB, or 0 if there is none. */
    disk: v.number(),
    /** Where the volumes are that sf made for it. */
    pool: v.string(),
  }),
);

export type Facts = v.InferOutput<typeof factsSchema>;

const readFacts = (facts: Settings): Facts => v.parse(v.fallback(factsSchema, {}), facts);

const BOOT_SETTINGS = ['network', 'bridge', 'cloudInit', 'kernel', 'initrd', 'cmdline', 'devices'];

/** Whether a guest gives up a CPU cannot be known beforehand, and one that fails to can hang its next migration. */
export function resizesLive(wanted: Amounts, facts: Facts): boolean {
  const { cpu = Infinity, memory = Infinity, maxCpu = 0, maxMemory = 0, balloon = false } = facts;
  return (
    wanted.cpu >= cpu && wanted.cpu <= maxCpu && wanted.memory <= maxMemory && (wanted.memory >= memory || balloon)
  );
}

export function disruption(change: Change): Disruption | undefined {
  const { action, settings, changed, size } = change;
  const facts = readFacts(change.facts);
  const running = change.running || facts.suspended === true;
  if (action === 'migrate') return undefined;
  if (action === 'resize') return running && !resizesLive(size, facts) ? 'restart' : undefined;
  if (changed.includes('image')) return 'replace';
  const needsRestart = (key: string): boolean => {
    if (key === 'disk') return facts.disk === 0 && settings.disk !== undefined;
    if (key !== 'maxCpu' && key !== 'maxMemory') return BOOT_SETTINGS.includes(key);
    // Without the setting, the maximum stays as it is until a resize needs another.
    return settings[key] !== undefined && knownSetting(settings, key) !== facts[key];
  };
  return running && (facts.incomplete === true || changed.some(needsRestart)) ? 'restart' : undefined;
}

export function refusal(step: Change | Creation): Refusal | undefined {
  const facts = readFacts(step.facts);
  if (step.action === 'migrate') return tieToHost(facts);
  if (step.action === 'resize') return faultySize(step) ?? faultyNumaSize(step.size, facts);
  return (
    faultySize(step) ??
    contradiction(step.settings) ??
    (step.action === 'update' ? lossOfData(step, facts) : unbootable(step.settings))
  );
}

function tieToHost({ snapshots, pciDevice }: Facts): Refusal | undefined {
  if (snapshots)
    return { message: 'libvirt migrates no domain that has snapshots', hint: 'delete them, or set `movable` to false' };
  return pciDevice ? { message: 'it has a PCI device of its host', hint: 'set `movable` to false' } : undefined;
}

function faultySize({ size, settings }: Change | Creation): Refusal | undefined {
  if (!Number.isInteger(size.cpu) || size.cpu < 1)
    return {
      message: `a guest has whole CPUs, 1 or more, so it cannot have ${size.cpu}`,
      hint: "round `cpu` up; to share a host's cores, give the host `overcommit`",
    };
  if (size.memory < 1) return { message: 'a guest needs memory', hint: 'give it `memory`' };
  for (const [setting, key] of [
    ['maxCpu', 'cpu'],
    ['maxMemory', 'memory'],
  ] as const)
    if (size[key] > (knownSetting(settings, setting) ?? Infinity))
      return { message: `its \`${key}\` is above its \`${setting}\``, hint: `raise or remove \`${setting}\``, setting };
  return undefined;
}

function faultyNumaSize({ cpu, memory }: Amounts, { numa, maxCpu = 0, maxMemory = 0 }: Facts): Refusal | undefined {
  if (!numa || (cpu <= maxCpu && memory <= maxMemory)) return undefined;
  return { message: 'it would outgrow its NUMA cells', hint: 'enlarge them with `virsh edit`, and restart it' };
}

function contradiction(settings: Settings): Refusal | undefined {
  if (settings.network !== undefined && settings.bridge !== undefined)
    return {
      message: 'it has both `network` and `bridge`',
      hint: 'keep one; a second interface goes in `devices`',
      setting: 'bridge',
    };
  const setting = ['initrd', 'cmdline'].find((key) => settings[key] !== undefined);
  if (setting === undefined || settings.kernel !== undefined) return undefined;
  return { message: `\`${setting}\` is for direct boot, and it has no \`kernel\``, hint: 'add `kernel`', setting };
}

function unbootable(settings: Settings): Refusal | undefined {
  if (['image', 'kernel', 'devices', 'network', 'bridge'].some((key) => settings[key] !== undefined)) return undefined;
  return { message: 'it has nothing to boot from', hint: 'give it an `image` or a `kernel` under `settings`' };
}

export function lossOfData(
  { settings, changed }: Pick<Change, 'settings' | 'changed'>,
  facts: Facts,
): Refusal | undefined {
  if (changed.includes('image')) return undefined;
  const [disk, pool] = [knownSetting(settings, 'disk'), knownSetting(settings, 'pool')];
  if (changed.includes('disk') && disk !== undefined && disk < (facts.disk ?? 0))
    return {
      message: `its disk has ${facts.disk}MiB, and to shrink it to ${disk}MiB would destroy data`,
      hint: `set \`disk\` to ${facts.disk}MiB or more; for a smaller disk, declare a new VM`,
      setting: 'disk',
    };
  if (changed.includes('pool') && pool !== undefined && pool !== (facts.pool ?? pool))
    return {
      message: `its volumes are in the pool \`${facts.pool}\`, and cannot be moved to another`,
      hint: 'undo the change, or declare a new VM',
      setting: 'pool',
    };
  return undefined;
}
