// Works out the definition that a VM's changed settings call for. Nothing is changed here.
import { setDirectBoot, setInterface, setSizing, sizingOf, standardDevices } from './domain/definition.js';
import { disksOf, firstDiskOf, ownPathsOf, ownRootOf, seedOf, setDisk } from './domain/disks.js';
import { Identity } from './domain/identity.js';
import { isRawDevice, setRawDevices, slotsHeldBy, vacate } from './domain/raw-devices.js';
import type { Guest, Own } from './guest.js';
import type { VmSettings } from './settings.js';
import { earlierRoot, earlierSeeds } from './storage/earlier-volumes.js';
import { newRoot, newSeed, type NewVolume } from './storage/new-volumes.js';
import { Storage } from './storage/pools.js';
import { copyOf, remove, textAt, type Element } from './xml.js';

export interface Configuration {
  readonly definition: Element;
  readonly toMake: readonly NewVolume[];
  /** The paths of sf's volumes that the definition no longer has. */
  readonly givenUp: readonly string[];
}

const targetTaken = (target: string): Error =>
  new Error(`a disk in \`devices\` has the target ${target}, which is taken; give it another`);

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
    const held = slotsHeldBy(settings.devices);
    const freed = (own.record.slots ?? []).filter((slot) => !held.includes(slot));
    const isMadeBySf = own.domain.uuid === identity.uuid;
    vacate(definition, freed, isMadeBySf ? standardDevices(textAt(definition, 'os/type@arch')) : []);
    const displaced = before.find(({ element }) => !element.parentNode || isRawDevice(element));
    if (displaced && guest.call.disruption !== 'replace') throw targetTaken(displaced.target);
  }
  const toMake = has('image', 'disk', 'cloudInit') ? await configureVolumes(guest, own, definition, settings, has) : [];
  const kept = ownPathsOf(definition, identity);
  // A VM that is made anew, as after a fence, gets a new NoCloud disk. Its old one may hold secrets.
  const oldSeeds = own.record.incomplete ? await earlierSeeds(guest, kept) : [];
  const had = new Set([...ownPathsOf(own.domain.stored, identity), ...oldSeeds]);
  return { definition, toMake, givenUp: [...had].filter((path) => !kept.includes(path)) };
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
    // The guest would boot from that disk, and not from its image.
    if (disksOf(definition).some(({ target, element }) => target === 'vda' && isRawDevice(element)))
      throw targetTaken('vda');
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
