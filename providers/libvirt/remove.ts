import { disksOf, ownPathsOf } from './domain/disks.js';
import type { Domain } from './domain/domain.js';
import { refuseBusy, type Guest, type Own } from './guest.js';
import { awake, powerOff, shutDown } from './power.js';
import { earlierSeeds } from './storage/earlier-volumes.js';
import { deleteLoose, deleteUnused } from './storage/sweep.js';
import { textAt } from './xml.js';

/** Firmware variables and a TPM's keys stay, since a disk that stays may be of no use without them. */
async function undefine(guest: Guest, { stored }: Domain): Promise<void> {
  const keepsTpm = textAt(stored, 'devices/tpm/backend@type') === 'emulator';
  const going = ['--managed-save', '--snapshots-metadata', '--checkpoints-metadata'];
  await guest.run('undefine', ...going, '--keep-nvram', keepsTpm && '--keep-tpm');
}

export async function remove(guest: Guest): Promise<void> {
  const { identity, settings } = guest.call;
  const found = await guest.look();
  if (!found) return;
  refuseBusy(found);
  const own = await guest.persisted(guest.own(found));
  const { live, stored, isActive } = own.domain;
  // A disk that outlives the VM is to be left clean.
  const keepsData = disksOf(live).some(({ path, isWritable }) => isWritable && !identity.roleOf(path));
  if (keepsData && (await awake(guest, own)).domain.isActive) await shutDown(guest, settings.forceOff);
  else if (isActive) await powerOff(guest);
  const attached = [live, stored].flatMap((xml) => ownPathsOf(xml, identity));
  await removeWithVolumes(guest, own, [...attached, ...(await earlierSeeds(guest, attached))]);
}

/** After a create that has failed. */
export async function discard(guest: Guest, made: readonly string[]): Promise<void> {
  const own = await guest.atRest();
  if (own.domain.isActive) throw new Error('it has started');
  await removeWithVolumes(guest, own, made);
}

/** The domain goes last, since it is what names the volumes. */
async function removeWithVolumes(guest: Guest, { domain, record }: Own, paths: readonly string[]): Promise<void> {
  const { host, call } = guest;
  const [here, elsewhere] = [true, false].map((isHere) =>
    record.loose.filter((one) => (one.host === host.name) === isHere),
  );
  const doomed = [...new Set([...paths, ...(here ?? []).map(({ path }) => path)])];
  // If this is cut short and the VM is wanted after all, an update makes it anew.
  if (doomed.length > 0) await guest.define(domain.stored, { ...record, incomplete: true });
  const { inUse, failed } = await deleteUnused(host, doomed, guest.uuid);
  if (failed.length > 0)
    throw new Error(
      `cannot delete ${failed.join(', ')}; see that its pool on \`${host.name}\` is active, and apply again`,
    );
  for (const path of inUse) call.warn(`${path} stays, since another domain uses it`);
  await deleteLoose(guest, elsewhere ?? []);
  await undefine(guest, domain);
}

/** The VM is on another host. No volume is deleted: it may be shared, or hold what the VM wrote last. */
export async function removeLeftover(guest: Guest): Promise<void> {
  const found = await guest.look();
  if (!found) return;
  refuseBusy(guest.own(found));
  if (found.domain.isActive) await powerOff(guest);
  if (found.domain.isPersistent) await undefine(guest, found.domain);
}
