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
