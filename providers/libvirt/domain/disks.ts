import { childOf, element, find, findAll, put, remove, setAttributes, textAt, type Element } from '../xml.js';
import type { Identity } from './identity.js';

export interface Disk {
  readonly element: Element;
  /** Such as `vda`. */
  readonly target: string;
  /** `file`, `block`, `volume` or `network`. */
  readonly type: string;
  readonly path: string | undefined;
  readonly format: string;
  readonly isWritable: boolean;
}

/** Without drives that hold no medium. */
export function disksOf(domain: Element): Disk[] {
  return findAll(domain, 'devices/disk')
    .filter((disk) => ['file', 'dev', 'volume', 'protocol', 'type'].some((key) => textAt(disk, `source@${key}`)))
    .map((disk) => ({
      element: disk,
      target: textAt(disk, 'target@dev') ?? '',
      type: textAt(disk, '@type') ?? 'file',
      path: textAt(disk, 'source@file') ?? textAt(disk, 'source@dev'),
      format: textAt(disk, 'driver@type') ?? 'raw',
      isWritable: !find(disk, 'readonly') && textAt(disk, '@device') !== 'cdrom',
    }));
}

export const seedOf = (domain: Element, identity: Identity): Disk | undefined =>
  disksOf(domain).find(({ path }) => identity.roleOf(path) === 'seed');

/** The one that sf made, if there is one. */
export function ownRootOf(domain: Element, identity: Identity): Disk | undefined {
  return disksOf(domain).find(({ path }) => ['root', 'copy'].includes(identity.roleOf(path) ?? ''));
}

/** The disk that `disk` and `image` stand for. */
export function firstDiskOf(domain: Element, identity: Identity): Disk | undefined {
  const isMadeByHand = ({ path, isWritable }: Disk): boolean => isWritable && !identity.roleOf(path);
  return ownRootOf(domain, identity) ?? disksOf(domain).find(isMadeByHand);
}

export function ownPathsOf(domain: Element, identity: Identity): string[] {
  return disksOf(domain).flatMap(({ path }) => (path !== undefined && identity.roleOf(path) ? path : []));
}

/** For a file that stands alone, or names its own backing file. */
export function setSource(disk: Element, file: string): void {
  setAttributes(disk, { type: 'file' });
  put(disk, find(disk, 'source'), element('source', { file }));
  remove(find(disk, 'backingStore'));
}

/**
 * Adds a disk, or gives `previous` another file. The first disk takes the first free name and the NoCloud disk the
 * last, which leaves those between for `devices`. The latter is writable, since libvirt copies no other in a migration.
 */
export function setDisk(domain: Element, previous: Disk | undefined, role: 'root' | 'seed', file: string): void {
  const taken = findAll(domain, 'devices/disk').map((disk) => textAt(disk, 'target@dev'));
  const free = 'abcdefghijklmnopqrstuvwxyz'
    .split('')
    .map((letter) => `vd${letter}`)
    .filter((dev) => !taken.includes(dev));
  const disk =
    previous?.element ??
    element('disk', { device: 'disk' }, element('target', { dev: free.at(role === 'root' ? 0 : -1), bus: 'virtio' }));
  // With `unmap`, a copy stays as sparse as its original.
  setAttributes(childOf(disk, 'driver'), { name: 'qemu', type: role === 'root' ? 'qcow2' : 'raw', discard: 'unmap' });
  setSource(disk, file);
  if (!previous) childOf(domain, 'devices').appendChild(disk);
}
