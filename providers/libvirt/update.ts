import { configure } from './configure.js';
import { firstDiskOf, type Disk } from './domain/disks.js';
import { aliasesFor, slotsHeldBy } from './domain/raw-devices.js';
import { newRecord, withLoose } from './domain/record.js';
import { lossOfData } from './forecast.js';
import { refuseBusy, type Guest, type Own } from './guest.js';
import { awake, start } from './power.js';
import { PLAN_AGAIN, redefine, refuseUnplannedRestart } from './redefine.js';
import { readVmSettings, VM_SETTING_NAMES } from './settings.js';
import { MIB } from './storage/new-volumes.js';
import { Storage } from './storage/pools.js';
import { sweep } from './storage/sweep.js';
import { fieldsOf, numberIn } from './virsh/output.js';
import type { Command } from './virsh/virsh.js';
import { textAt, xmlText } from './xml.js';

/** Stores the mark, and nothing else. */
export async function adopt(guest: Guest): Promise<void> {
  const found = await guest.look();
  if (!found) throw new Error(`it is not on \`${guest.host.name}\``);
  refuseBusy(found);
  const earlier = found.domain.record && guest.own(found).record;
  const { mark, settings } = guest.call.vm;
  const record = { ...(earlier ?? newRecord(mark)), mark, imported: aliasesFor(readVmSettings(settings).devices) };
  await guest.store(record, await guest.persisted({ ...found, record }));
}

export async function update(guest: Guest, changed: readonly string[]): Promise<void> {
  const found = await guest.atRest();
  try {
    await applySettings(guest, found, changed);
    const own = await guest.atRest();
    await start(guest, own);
    if (own.record.loose.length > 0) await sweep(guest, await guest.atRest());
  } catch (thrown) {
    // The volumes that were made for a change that has failed. What stays is in the record, for the next run.
    await guest
      .atRest()
      .then((own) => sweep(guest, own))
      .catch(() => undefined);
    throw thrown;
  }
}

/** The mark is written last, so that after a crash the same settings count as changed. Gives the paths of new volumes. */
export async function applySettings(guest: Guest, found: Own, changedSettings: readonly string[]): Promise<string[]> {
  const { vm, identity, disruption, progress } = guest.call;
  const { incomplete } = found.record;
  const changed = incomplete ? VM_SETTING_NAMES : changedSettings;
  const settings = readVmSettings(vm.settings);
  if (changed.includes('image') && !incomplete && disruption !== 'replace')
    throw new Error(`another \`image\` would erase its disk, which the plan did not show; ${PLAN_AGAIN}`);
  const refusal = lossOfData({ settings: vm.settings, changed }, found.domain.factsFor(identity));
  if (refusal) throw new Error(`${refusal.message}; ${refusal.hint}`);

  const { definition, toMake, givenUp } = await configure(guest, found, settings, changed);
  const needsRestart = xmlText(definition) !== xmlText(found.domain.stored);
  if (needsRestart) refuseUnplannedRestart(guest, found);
  let own = needsRestart || changed.includes('disk') ? await awake(guest, found) : found;
  if (changed.includes('disk') && !changed.includes('image') && settings.disk !== undefined)
    await growFirstDisk(guest, own, settings.disk * MIB);

  const pool = toMake.length > 0 || incomplete ? settings.pool : own.record.pool;
  const imported = changed.includes('devices') && needsRestart ? [] : own.record.imported;
  const slots = changed.includes('devices') ? slotsHeldBy(settings.devices) : own.record.slots;
  const record = withLoose(
    { ...own.record, mark: vm.mark, incomplete: false, pool, imported, slots },
    guest.host.name,
    givenUp,
  );
  const paths = toMake.map(({ volume }) => volume.path);
  if (toMake.length > 0) {
    progress('making its disks');
    own = { ...own, record: withLoose(own.record, guest.host.name, paths) };
    await guest.store(own.record, own);
    const storage = await Storage.of(guest.host);
    for (const { volume, content } of toMake) await storage.make(volume, content);
  }
  if (!needsRestart) await guest.store(record, own);
  // A shell has no old definition to go back to.
  else if (incomplete && !own.domain.isActive) await guest.define(definition, record);
  else await redefine(guest, own, definition, record);
  // It may have taken up an earlier disk, which is smaller.
  if (incomplete && settings.disk !== undefined && !paths.some((path) => identity.roleOf(path) === 'root'))
    await growFirstDisk(guest, await guest.atRest(), settings.disk * MIB);
  return paths;
}

async function growFirstDisk(guest: Guest, { domain }: Own, bytes: number): Promise<void> {
  const disk = firstDiskOf(domain.live, guest.call.identity);
  if (!disk) return;
  // libvirt shrinks a disk as readily as it grows one.
  const capacity = await capacityOf(guest, disk, domain.isActive);
  if (capacity === undefined) throw new Error(`libvirt did not give the size of its disk ${disk.target}`);
  if (capacity >= bytes) return;
  guest.call.progress('growing its disk');
  if (domain.isActive) await guest.run('blockresize', '--path', disk.target, '--size', `${bytes}B`);
  else await growVolume(guest, disk, bytes);
}

function volumeOf({ element, path }: Disk): Command {
  const pool = textAt(element, 'source@pool');
  return pool === undefined ? ['--vol', path] : ['--pool', pool, '--vol', textAt(element, 'source@volume')];
}

/** libvirt looks up a disk of the type `volume` only when the guest starts. */
async function capacityOf(guest: Guest, disk: Disk, isActive: boolean): Promise<number | undefined> {
  const answer =
    disk.type === 'volume' && !isActive
      ? guest.host.virsh.run('vol-info', ...volumeOf(disk), '--bytes')
      : guest.run('domblkinfo', '--device', disk.target);
  return numberIn(fieldsOf(await answer), 'Capacity');
}

async function growVolume(guest: Guest, disk: Disk, bytes: number): Promise<void> {
  if (disk.path !== undefined) await (await Storage.of(guest.host)).volumes([disk.path]);
  await guest.host.virsh.run('vol-resize', ...volumeOf(disk), '--capacity', `${bytes}B`);
}
