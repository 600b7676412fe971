// The lab's pools, read as folders, so that what libvirt has cached hides nothing.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { HOSTS, LAB, virsh } from './lab.js';

/** The `default` pool of a host, or the pool `shared`. */
export const folderOf = (place: string) => join(LAB, place === 'shared' ? 'shared' : `${place}/lib/images`);

export const volumesIn = (place: string) => readdirSync(folderOf(place)).sort();

export const PLACES = [...HOSTS, 'shared'];

/** As `h1 root`, for each volume that sf has made for a VM whose name is a plain word. */
export const volumesOf = (vm: string) =>
  PLACES.flatMap((place) =>
    volumesIn(place).flatMap((name) => (name.startsWith(`${vm}.`) ? `${place} ${/\.(\w+)-/.exec(name)?.[1]}` : [])),
  ).sort();

/** Puts the base image `WORD.qcow2` into a pool on every host. A guest that boots from it prints `image=WORD`. */
export async function addImage(word: string, pool: 'default' | 'shared') {
  const [raw, name] = [join(LAB, 'image.raw'), `${word}.qcow2`];
  writeFileSync(raw, Buffer.concat([Buffer.from(`${word} 0\n`)], 16 * 2 ** 20));
  for (const place of pool === 'shared' ? [pool] : HOSTS)
    await execa('qemu-img', ['convert', '-f', 'raw', '-O', 'qcow2', raw, join(folderOf(place), name)]);
  await Promise.all(HOSTS.map((host) => virsh(host, 'pool-refresh', pool)));
}
