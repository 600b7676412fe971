// Which of a guest's disks the target shares with the source, and which must be copied.
import { posix } from 'node:path';
import { disksOf, type Disk } from '../domain/disks.js';
import { withLoose } from '../domain/record.js';
import type { Guest, Own } from '../guest.js';
import { Storage, type Pool, type Volume } from '../storage/pools.js';
import { filesInUse } from '../storage/sweep.js';
import { fieldsOf, numberIn } from '../virsh/output.js';
import { optional } from '../virsh/virsh.js';
import { find, textAt } from '../xml.js';

/** No two devices have one of these names. Others, such as that of a port or a volume group, are alike on like hosts. */
const UNIQUE_DEVICE =
  /^\/dev\/(disk\/by-id\/(wwn-|scsi-3|nvme-eui\.|dm-uuid-)|disk\/by-path\/(ip-.*-iscsi-|.*fc-0x)|mapper\/3[\da-f]{16,}$)/;

export const isUniqueDevice = (path: string): boolean => UNIQUE_DEVICE.test(path);

export interface DiskCopy {
  /** Such as `vda`. */
  readonly target: string;
  readonly from: string;
  readonly to: Volume;
}

export class DiskSurvey {
  /** By the folder's path. */
  readonly #probed = new Map<string, boolean>();

  private constructor(
    private readonly source: Guest,
    private readonly own: Own,
    private readonly here: Storage,
    readonly there: Storage,
  ) {}

  static async of(source: Guest, own: Own, target: Guest): Promise<DiskSurvey> {
    return new DiskSurvey(source, own, ...(await Promise.all([Storage.of(source.host), Storage.of(target.host)])));
  }

  /** Throws for a disk that is neither shared nor can be copied. */
  async copies(): Promise<DiskCopy[]> {
    const { live, stored } = this.own.domain;
    const copies: DiskCopy[] = [];
    for (const disk of disksOf(live)) {
      const copy = await this.#copyOf(disk);
      if (copy) copies.push(copy);
    }
    // A disk that the guest gets only at its next start is not copied, so it must be there already.
    const sourceOf = ({ element, path }: Disk): string | undefined => path ?? textAt(element, 'source@volume');
    const present = disksOf(live).map(sourceOf);
    for (const disk of disksOf(stored).filter((one) => !present.includes(sourceOf(one))))
      if (await this.#copyOf(disk))
        throw this.#refusal(disk, 'is local, and is attached only from its next start; restart it first');
    return copies;
  }

  async #copyOf(disk: Disk): Promise<DiskCopy | undefined> {
    // libvirt checks that the target can open the rest.
    if (!disk.isWritable || !['file', 'volume', 'block'].includes(disk.type)) return undefined;
    const path = disk.path ?? (await this.#pathOfVolume(disk));
    const pool = this.here.poolWith(path);
    if (!pool) {
      await this.#requireShared(disk, path);
      return undefined;
    }

    const role = this.source.call.identity.roleOf(path);
    const samePlace = this.there.poolWith(path);
    const [namesake] = samePlace ? await this.there.volumes([path]) : [];
    if (namesake && (await this.#isShared(pool))) {
      await this.#requireSameImages(disk);
      return undefined;
    }
    if (role) {
      const name = this.source.call.identity.newVolumeName(role === 'seed' ? 'seed' : 'copy');
      return this.#copy(disk, path, posix.join((samePlace ?? this.there.pool(pool.name)).folder, name));
    }
    // One that sf did not make keeps its path, since the model or the operator knows it by that.
    const target = `\`${this.there.host.name}\``;
    if (!samePlace) throw this.#refusal(disk, `is in ${pool.folder}, for which ${target} has no active pool; make one`);
    if (namesake) throw this.#refusal(disk, `would overwrite another file, ${path} on ${target}; move that away`);
    if (find(disk.element, 'shareable') || (await filesInUse(this.source.host, this.source.uuid))(path))
      throw this.#refusal(disk, 'is local, and other domains use it too');
    if (find(disk.element, 'source/encryption') ?? find(disk.element, 'encryption'))
      throw this.#refusal(disk, 'is local and encrypted, and its copy would not be');
    return this.#copy(disk, path, path);
  }

  async #copy({ target, format }: Disk, from: string, path: string): Promise<DiskCopy> {
    const capacity =
      this.own.domain.capacityOf(target) ??
      numberIn(fieldsOf(await this.source.run('domblkinfo', '--device', target)), 'Capacity');
    if (capacity === undefined) throw new Error(`libvirt did not give the size of its disk ${target}`);
    return { target, from, to: { path, format, capacity } };
  }

  async #pathOfVolume({ element }: Disk): Promise<string> {
    const [pool, volume] = [textAt(element, 'source@pool'), textAt(element, 'source@volume')];
    return (await this.source.host.virsh.run('vol-path', '--pool', pool, '--vol', volume)).trim();
  }

  /** A file of the same name may be an old copy. A new file that shows on both hosts proves it. */
  async #isShared(pool: Pool): Promise<boolean> {
    const { source, own } = this;
    const known = this.#probed.get(pool.folder);
    if (known !== undefined) return known;
    const path = posix.join(pool.folder, source.call.identity.newVolumeName('probe'));
    await source.store(withLoose(own.record, source.host.name, [path]), own);
    await this.here.make({ path, format: 'raw', capacity: 512 });
    const [seen] = await this.there.volumes([path]);
    await source.host.virsh.run('vol-delete', '--vol', path);
    await source.store(own.record, own);
    this.#probed.set(pool.folder, seen !== undefined);
    return seen !== undefined;
  }

  /** A shared overlay may rest on an image of which each host has its own. On another image it is garbage. */
  async #requireSameImages(disk: Disk): Promise<void> {
    const paths = [...disk.element.getElementsByTagName('backingStore')]
      .flatMap((layer) => textAt(layer, 'source@file') ?? [])
      .filter((path) => this.here.poolWith(path) && !this.#probed.get(posix.dirname(path)));
    const [ours, theirs] = await Promise.all([this.here.volumes(paths), this.there.volumes(paths)]);
    const differing = paths.find(
      (_, index) =>
        ours[index]?.physical !== theirs[index]?.physical || ours[index]?.capacity !== theirs[index]?.capacity,
    );
    if (differing !== undefined)
      throw this.#refusal(
        disk,
        `rests on ${differing}, which \`${this.there.host.name}\` lacks or has in another version; copy it there`,
      );
  }

  /** For a disk outside the pools of files, which cannot be copied. The same path may be another disk on the target. */
  async #requireShared(disk: Disk, path: string): Promise<void> {
    if (!path.startsWith('/dev/')) {
      // libvirt refuses a file that is not on a network file system, unless it is told not to check.
      if (!path.startsWith('/') || !this.source.call.settings.migration.unsafe) return;
      throw this.#refusal(
        disk,
        `is in no storage pool, so it is not known to be shared; make a pool of ${posix.dirname(path)}`,
      );
    }
    if (isUniqueDevice(path)) return;
    const [key, keyThere] = await Promise.all(
      [this.here, this.there].map(async ({ host }) =>
        optional((await host.virsh.batch([['vol-key', '--vol', path]]))[0])?.trim(),
      ),
    );
    if (key === undefined || key === path || key !== keyThere)
      throw this.#refusal(
        disk,
        `is the device ${path}, which is not known to be shared; if it is, name it by its WWN in /dev/disk/by-id`,
      );
  }

  #refusal({ target }: Disk, why: string): Error {
    return new Error(`it cannot be moved, since its disk ${target} ${why}`);
  }
}
