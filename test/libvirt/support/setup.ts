// Each file starts with three empty hosts, whatever the one before it left.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { domainsOn, HOSTS, LAB, startHosts, virsh } from './lab.js';
import { folderOf, PLACES, volumesIn } from './storage.js';

// Only the lab's ssh is found, and a virsh that is given no URI reaches nothing.
process.env.PATH = `${LAB}/bin:${process.env.PATH}`;
process.env.LIBVIRT_DEFAULT_URI = process.env.VIRSH_DEFAULT_CONNECT_URI = `qemu+unix:///system?socket=${LAB}/none`;

async function removeDomains(host: string) {
  for (const name of await domainsOn(host, [])) await virsh(host, 'destroy', name);
  for (const name of await domainsOn(host)) await virsh(host, 'undefine', name);
}

beforeAll(async () => {
  await startHosts();
  await Promise.all(HOSTS.map(removeDomains));
  for (const place of PLACES) for (const volume of volumesIn(place)) rmSync(join(folderOf(place), volume));
  for (const pool of ['default', 'shared']) await Promise.all(HOSTS.map((host) => virsh(host, 'pool-refresh', pool)));
});
