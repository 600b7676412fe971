// Works out the definition that a VM's changed settings call for. Nothing is changed here.
import { setDirectBoot, setInterface, setSizing, sizingOf } from './domain/definition.js';
import { disksOf, firstDiskOf, ownPathsOf, ownRootOf, seedOf, setDisk } from './domain/disks.js';
import { Identity } from './domain/identity.js';
import { isRawDevice, setRawDevices } from './domain/raw-devices.js';
import type { Guest, Own } from './guest.js';
import type { VmSettings } from './settings.js';
import { earlierRoot, newRoot, newSeed, type NewVolume } from './storage/new-volumes.js';
import { Storage } from './storage/pools.js';
import { copyOf, remove, type Element } from './xml.js';

export interface Configuration {
  readonly definition: Element;
  readonly toMake: readonly NewVolume[];
  /** The paths of sf's volumes that the definition no longer has. */
  readonly givenUp: readonly string[];
}

export async function configure(
  guest: Guest,
  own: Own,
  settings: VmSettings,
  changed: readonly string[],
): Promise<Configuration> {
  const { fleet, identity } = guest.call;
  const definition = copyOf(own.domain.stored);
  const has = (...keys: string[]): boolean => keys.some((key) => changed.includes(key));

  if (has('network', 'bridge')) setInterface(definition, settings, identity.mac);
  for (const key of ['kernel', 'initrd', 'cmdline'] as const)
    if (has(key)) setDirectBoot(definition, key, settings[key]);
  if (has('maxCpu', 'maxMemory')) {
    const now = sizingOf(definition);
    const { maxCpu = now.maxCpu, maxMemory = now.maxMemory } = settings;
    setSizing(definition, { ...now, maxCpu: Math.max(maxCpu, now.cpu), maxMemory: Math.max(maxMemory, now.memory) });
  }
  if (has('devices')) {
    const before = disksOf(definition).filter(({ path }) => identity.roleOf(path));
    setRawDevices(
      definition,
      settings.devices,
      own.record.imported,
      (index) => new Identity(fleet, `${identity.name}\n${index}`).mac,
    );
    const displaced = before.find(({ element }) => !element.parentNode);
    if (displaced && guest.call.disruption !== 'replace')
      throw new Error(`a disk in \`devices\` has the target ${displaced.target}, which is taken; give it another`);
  }
  const toMake = has('image', 'disk', 'cloudInit') ? await configureVolumes(guest, own, definition, settings, has) : [];
  const kept = ownPathsOf(definition, identity);
  return {
    definition,
    toMake,
    givenUp: ownPathsOf(own.domain.stored, identity).filter((path) => !kept.includes(path)),
  };
}

async function configureVolumes(
  guest: Guest,
  { record }: Own,
  definition: Element,
  settings: VmSettings,
  has: (...keys: string[]) => boolean,
): Promise<NewVolume[]> {
  const { identity } = guest.call;
  const toMake: NewVolume[] = [];
  let keepsFirst = false;
  let opened: Storage | undefined;
  const storage = async (): Promise<Storage> => (opened ??= await Storage.of(guest.host));

  const first = has('image') ? firstDiskOf(definition, identity) : undefined;
  // One that was made by hand is detached, never deleted. One from `devices` is the model's to remove.
  if (first && !isRawDevice(first.element)) {
    // Without a replacement, this follows a delete that was cut short, and the disk may be there yet.
    const isLost = async (path = ''): Promise<boolean> =>
      !!identity.roleOf(path) && (await (await storage()).lacks(path));
    if (guest.call.disruption === 'replace' || (await isLost(first.path))) remove(first.element);
    else keepsFirst = true;
  }
  const needsRoot =
    settings.image === undefined ? settings.disk !== undefined && !firstDiskOf(definition, identity) : has('image');
  if (needsRoot && !keepsFirst && !ownRootOf(definition, identity)) {
    const pool = (await storage()).pool(settings.pool);
    const root = await newRoot(guest, await storage(), settings);
    const earlier =
      record.incomplete && guest.call.disruption !== 'replace'
        ? await earlierRoot(guest, await storage(), pool, root)
        : undefined;
    if (earlier) guest.call.progress(`taking up its earlier disk, ${earlier.path}`);
    else toMake.push({ volume: root });
    setDisk(definition, undefined, 'root', (earlier ?? root).path);
  }
  // A new disk may be in another pool, and the NoCloud disk goes with it.
  if (has('cloudInit', 'image')) {
    const previous = seedOf(definition, identity);
    const seed = settings.cloudInit && newSeed(guest, (await storage()).pool(settings.pool), settings.cloudInit);
    if (seed) {
      toMake.push(seed);
      setDisk(definition, previous, 'seed', seed.volume.path);
    } else remove(previous?.element);
  }
  return toMake;
}
