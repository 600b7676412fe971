// What follows from the fleet's name and the VM's, so that it is the same on every host and after every loss of state.
import { createHash, randomBytes } from 'node:crypto';
import { posix } from 'node:path';

const UUID_NAMESPACE = Buffer.from('7c1d5e0a94b34f6e8a52d3c6b1f09e47', 'hex');

/** `root` is a first disk as it was made, `copy` one that a migration has copied, and `seed` the NoCloud disk. */
const EXTENSIONS = { root: 'qcow2', copy: 'qcow2', seed: 'iso', probe: 'raw' };
const VOLUME_NAME = /^[\w-]+\.([\da-f]{12})\.([a-z]+)-[\da-f]{8}\.(\w+)$/;

export type Role = keyof typeof EXTENSIONS;

export class Identity {
  /** Of version 5. */
  readonly uuid: string;
  /** Locally administered, with 40 bits of its own. */
  readonly mac: string;
  readonly #tag: string;

  constructor(
    fleet: string,
    readonly name: string,
  ) {
    const hash = createHash('sha1').update(UUID_NAMESPACE).update(`${fleet}\n${name}`).digest();
    hash.writeUInt8((hash.readUInt8(6) & 0x0f) | 0x50, 6);
    hash.writeUInt8((hash.readUInt8(8) & 0x3f) | 0x80, 8);
    this.uuid = hash.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    this.mac = `52${hash.toString('hex', 15, 20).replace(/../g, ':$&')}`;
    this.#tag = hash.toString('hex', 0, 6);
  }

  /** Never the same twice, so that a volume which is given up cannot be one that is in use under the same name. */
  newVolumeName(role: Role): string {
    const readable = this.name.replace(/^-|[^\w-]+/g, '_').slice(0, 64);
    return `${readable}.${this.#tag}.${role}-${randomBytes(4).toString('hex')}.${EXTENSIONS[role]}`;
  }

  /** Undefined for a volume that sf did not make for this VM. */
  roleOf(nameOrPath: string | undefined): Role | undefined {
    const [, tag, role, extension] = VOLUME_NAME.exec(posix.basename(nameOrPath ?? '')) ?? [];
    const roles = Object.keys(EXTENSIONS) as Role[];
    return tag === this.#tag ? roles.find((known) => known === role && EXTENSIONS[known] === extension) : undefined;
  }
}
