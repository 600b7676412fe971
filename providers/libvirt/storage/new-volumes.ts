// Which volumes a VM's settings call for. Nothing is made here.
import { posix } from 'node:path';
import type { Guest } from '../guest.js';
import { seedImage, type CloudInit } from '../seed/nocloud.js';
import type { VmSettings } from '../settings.js';
import type { Pool, Storage, Volume } from './pools.js';

export const MIB = 2 ** 20;

export interface NewVolume {
  readonly volume: Volume;
  readonly content?: Uint8Array;
}

export function newSeed({ call: { identity } }: Guest, pool: Pool, cloudInit: CloudInit): NewVolume {
  const content = seedImage(identity.name, cloudInit);
  const path = posix.join(pool.folder, identity.newVolumeName('seed'));
  return { volume: { path, format: 'raw', capacity: content.length }, content };
}

/** An overlay on `image`, or a blank disk. */
export async function newRoot({ call }: Guest, storage: Storage, settings: VmSettings): Promise<Volume> {
  const pool = storage.pool(settings.pool);
  const base =
    settings.image === undefined ? undefined : await baseImage(storage, posix.resolve(pool.folder, settings.image));
  const capacity = settings.disk === undefined ? (base?.capacity ?? 0) : settings.disk * MIB;
  if (base && capacity < base.capacity)
    throw new Error(
      `\`disk\` is ${settings.disk}MiB, which would cut off the end of its image; make it ${Math.ceil(base.capacity / MIB)}MiB or more`,
    );
  const path = posix.join(pool.folder, call.identity.newVolumeName('root'));
  return { path, format: 'qcow2', capacity, backing: base };
}

async function baseImage(storage: Storage, path: string): Promise<Volume> {
  const [base] = await storage.volumes([path]);
  if (base?.format === 'qcow2' || base?.format === 'raw') return base;
  if (base)
    throw new Error(`the image ${path} has the format ${base.format}; convert it to qcow2 with \`qemu-img convert\``);
  const wayOut = storage.poolWith(path) ? 'copy it there' : 'its folder must be that of an active storage pool';
  throw new Error(`\`${storage.host.name}\` has no image ${path}; ${wayOut}`);
}

/** The disk that the VM had before its host was fenced or its domain undefined, which has its data. */
export async function earlierRoot(
  { call }: Guest,
  storage: Storage,
  pool: Pool,
  wanted: Volume,
): Promise<Volume | undefined> {
  const all = await storage.pathsIn(pool);
  const [paths = [], [copy] = []] = ['root', 'copy'].map((role) =>
    all.filter((path) => call.identity.roleOf(path) === role),
  );
  if (copy !== undefined)
    throw new Error(
      `it has an earlier disk, ${copy}, which a migration made and may not have finished\n` +
        'if it is whole, change `copy-` in its name to `root-`; otherwise delete it, and apply again',
    );
  if (paths.length > 1)
    throw new Error(
      `the pool \`${pool.name}\` has several earlier disks of it: ${paths.join(', ')}\n` +
        'move away all but the one that it is to have, and apply again',
    );
  const [earlier] = await storage.volumes(paths);
  if (!earlier) return undefined;
  const overlay = (await storage.volumes(all)).find((volume) => volume?.backing?.path === earlier.path);
  if (overlay)
    throw new Error(
      `it has an earlier disk, ${earlier.path}, whose later data is in ${overlay.path}\n` +
        'merge the two with `qemu-img commit`, delete the overlay, and apply again',
    );
  if (earlier.backing && earlier.backing.path !== wanted.backing?.path)
    throw new Error(
      `it has an earlier disk, ${earlier.path}, which is of another image: ${earlier.backing.path}\n` +
        'set `image` back to go on with that disk, or delete the disk to begin anew',
    );
  return earlier;
}
