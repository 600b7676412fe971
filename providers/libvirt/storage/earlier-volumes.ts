// What a VM that is made anew finds of its own in a pool.
import type { Guest, Host } from '../guest.js';
import { Storage, type Pool, type Volume } from './pools.js';
import { domainsUsing } from './sweep.js';

/** The disk that the VM had before its host was fenced or its domain undefined, which has its data. */
export async function earlierRoot(
  guest: Guest,
  storage: Storage,
  pool: Pool,
  wanted: Volume,
): Promise<Volume | undefined> {
  const { call } = guest;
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
  await refuseStrangersDisk(guest, earlier.path);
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

/** A domain that was renamed is foreign, and still has the disk. One with the VM's own name is a stale copy. */
async function refuseStrangersDisk({ call }: Guest, path: string): Promise<void> {
  const check = async (host: Host): Promise<void> => {
    const users = await domainsUsing(host, path).catch(() => []);
    const stranger = users.find((name) => name !== call.identity.name);
    if (stranger !== undefined)
      throw new Error(
        `its earlier disk, ${path}, is in use by the domain \`${stranger}\` on \`${host.name}\`\n` +
          'give that domain a file of another name, or undefine it, and apply again',
      );
  };
  await Promise.all([...call.hosts.values()].filter(({ isSilent }) => !isSilent).map(check));
}

/** The VM's NoCloud disks in the pool of the first of `paths`. */
export async function earlierSeeds({ host, call }: Guest, [beside]: readonly string[]): Promise<string[]> {
  if (beside === undefined) return [];
  const storage = await Storage.of(host);
  const pool = storage.poolWith(beside);
  return pool ? (await storage.pathsIn(pool)).filter((path) => call.identity.roleOf(path) === 'seed') : [];
}
