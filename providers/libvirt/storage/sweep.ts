// The only place where a volume with a guest's data is deleted.
import { posix } from 'node:path';
import { disksOf, ownPathsOf } from '../domain/disks.js';
import type { Domain } from '../domain/domain.js';
import type { Identity } from '../domain/identity.js';
import type { LooseVolume } from '../domain/record.js';
import { messageOf } from '../errors.js';
import type { Guest, Host, Own } from '../guest.js';
import { readDomains } from '../observe/observe.js';
import { LIST_DOMAINS, uuidsByName } from '../virsh/output.js';
import { textAt } from '../xml.js';
import { Storage } from './pools.js';

/** By name alone, as a disk, a backing file or anything else: a folder may go by several paths. */
function filesNamedIn({ live, stored }: Domain): string[] {
  return [live, stored]
    .flatMap((xml) => [...xml.getElementsByTagName('source')])
    .flatMap((source) => textAt(source, '@file') ?? textAt(source, '@volume') ?? [])
    .map((path) => posix.basename(path));
}

async function domainsOn({ virsh }: Host, except?: string): Promise<Domain[]> {
  const uuids = [...uuidsByName(await virsh.run(...LIST_DOMAINS)).values()].filter((uuid) => uuid !== except);
  return readDomains(virsh, uuids);
}

/** Gives their names. */
export async function domainsUsing(host: Host, path: string): Promise<string[]> {
  const users = (await domainsOn(host)).filter((domain) => filesNamedIn(domain).includes(posix.basename(path)));
  return users.map(({ name }) => name);
}

/** Of all domains but the one with the UUID `except`. */
export async function filesInUse(host: Host, except?: string): Promise<(path: string) => boolean> {
  const names = new Set((await domainsOn(host, except)).flatMap(filesNamedIn));
  return (path) => names.has(posix.basename(path));
}

/** Spares those that a domain on the host uses. Gives the paths that are in use, and those that would not go. */
export async function deleteUnused(
  host: Host,
  paths: readonly string[],
  except?: string,
): Promise<{ inUse: string[]; failed: string[] }> {
  if (paths.length === 0) return { inUse: [], failed: [] };
  const [storage, isInUse] = await Promise.all([Storage.of(host), filesInUse(host, except)]);
  const unused = paths.filter((path) => !isInUse(path));
  const gone = await storage.delete(unused);
  return { inUse: paths.filter(isInUse), failed: unused.filter((_, index) => !gone[index]) };
}

/** One that sf did not make is forgotten, since its path may be another file's by the next try. */
const deferred = (identity: Identity, volumes: readonly LooseVolume[]): LooseVolume[] =>
  volumes.filter(({ path }) => identity.roleOf(path)).map((volume) => ({ ...volume, deferred: true }));

/** Gives those that are still there. A host that does not answer is no failure. */
export async function deleteLoose({ call }: Guest, volumes: readonly LooseVolume[]): Promise<LooseVolume[]> {
  const onHost = async (name: string): Promise<LooseVolume[]> => {
    const paths = [...new Set(volumes.flatMap((volume) => (volume.host === name ? volume.path : [])))];
    const host = call.hosts.get(name);
    const outcome = host && (await deleteUnused(host, paths).catch(() => undefined));
    const left = outcome ? [...outcome.failed, ...outcome.inUse] : paths;
    for (const path of left) call.warn(`${path} on ${name} could not be deleted`);
    return deferred(
      call.identity,
      left.map((path) => ({ host: name, path })),
    );
  };
  const left = await Promise.all([...new Set(volumes.map(({ host }) => host))].map(onHost));
  call.signal.throwIfAborted();
  return left.flat();
}

/** Deletes the loose volumes of a guest that runs, and strikes them from its record. */
export async function sweep(guest: Guest, own: Own): Promise<Own> {
  const { domain, record, job } = own;
  const { identity } = guest.call;
  if (record.loose.length === 0 || job || domain.state !== 'running') return own;
  const kept = disksOf(domain.stored).map(({ path }) => path);
  const isKept = ({ host, path }: LooseVolume): boolean =>
    kept.includes(path) && (host === guest.host.name || identity.roleOf(path) !== undefined);
  const loose = record.loose.filter((volume) => !isKept(volume));
  // A guest runs on even if its file has been deleted, and then a loose volume may be the last copy.
  const needed = ownPathsOf(domain.live, identity);
  const isWhole = loose.length === 0 || (await (await Storage.of(guest.host)).volumes(needed)).every(Boolean);
  const left = isWhole ? await deleteLoose(guest, loose) : deferred(identity, loose);
  const swept = { ...record, loose: left };
  await guest.store(swept, own);
  return { ...own, record: swept };
}

/** The step does not fail for this: the record keeps what is left, and the next plan has an update for it. */
export async function tidyUp(guest: Guest, own: Own): Promise<void> {
  await sweep(guest, own).catch((thrown: unknown) => guest.call.warn(`volumes are left: ${messageOf(thrown)}`));
}
