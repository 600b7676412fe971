// A host's storage pools, and the volumes in them.
import { posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, reworded } from '../errors.js';
import type { Host } from '../guest.js';
import { linesOf } from '../virsh/output.js';
import { optional, required, saysThat, type Command, type Reply } from '../virsh/virsh.js';
import { element, parseXml, textAt, xmlText } from '../xml.js';

const POOLS_OF_FILES = ['dir', 'fs', 'netfs'];
const MOST_REFRESHES = 20;
export const NO_SUCH_VOLUME = /Storage volume not found/;

/** One whose volumes are files in a folder. */
export interface Pool {
  readonly name: string;
  readonly uuid: string;
  readonly folder: string;
}

export interface Volume {
  readonly path: string;
  readonly format: string;
  /** In bytes, as a guest sees it. */
  readonly capacity: number;
  /** The length of its file. */
  readonly physical?: number;
  readonly backing?: Pick<Volume, 'path' | 'format'> | undefined;
}

export class Storage {
  private constructor(
    readonly host: Host,
    private readonly pools: readonly Pool[],
  ) {}

  static async of(host: Host): Promise<Storage> {
    const uuids = linesOf(await host.virsh.run('pool-list', '--uuid')).map((line) => line.trim());
    const replies = await host.virsh.batch(uuids.map((uuid) => ['pool-dumpxml', uuid]));
    const pools = replies
      .map((reply) => parseXml(required(reply)))
      .filter((pool) => POOLS_OF_FILES.includes(textAt(pool, '@type') ?? ''))
      .map((pool) => ({
        name: textAt(pool, 'name') ?? '',
        uuid: textAt(pool, 'uuid') ?? '',
        folder: posix.resolve('/', textAt(pool, 'target/path') ?? ''),
      }));
    return new Storage(host, pools);
  }

  pool(name: string): Pool {
    const pool = this.pools.find((one) => one.name === name);
    if (pool) return pool;
    const others = this.pools.map((one) => `\`${one.name}\``).join(', ');
    throw new Error(
      `\`${this.host.name}\` has no active storage pool \`${name}\` of the type dir, fs or netfs\n` +
        `make one with \`virsh pool-define-as\` and \`pool-start\`${others && `, or set \`pool\` to one that it has: ${others}`}`,
    );
  }

  poolWith(path: string): Pool | undefined {
    return this.pools.find(({ folder }) => folder === posix.dirname(path));
  }

  /** libvirt knows a pool's files only as of its last refresh, and refuses one while a volume is being made. */
  async afterRefresh(pools: readonly Pool[], commands: readonly Command[]): Promise<Reply[]> {
    const refreshes = [...new Set(pools)].map(({ uuid }) => ['pool-refresh', uuid]);
    for (let tries = 1; ; tries++) {
      const replies = await this.host.virsh.batch([...refreshes, ...commands]);
      const refreshed = replies.splice(0, refreshes.length);
      if (tries < MOST_REFRESHES && refreshed.some((reply) => saysThat(reply, /asynchronous jobs/))) await sleep(250);
      else {
        refreshed.forEach(required);
        return replies;
      }
    }
  }

  /** Undefined for each that is not there, or is in no pool. */
  async volumes(paths: readonly string[]): Promise<(Volume | undefined)[]> {
    const replies = await this.afterRefresh(
      paths.flatMap((path) => this.poolWith(path) ?? []),
      paths.map((path) => ['vol-dumpxml', '--vol', path]),
    );
    return replies.map((reply) => (saysThat(reply, NO_SUCH_VOLUME) ? undefined : volumeIn(required(reply))));
  }

  /** Throws if its pool is not active, since then that cannot be told. */
  async lacks(path: string): Promise<boolean> {
    if (!this.poolWith(path)) throw new Error(`${path} is in no active pool of \`${this.host.name}\`; start its pool`);
    return (await this.volumes([path]))[0] === undefined;
  }

  async pathsIn(pool: Pool): Promise<string[]> {
    const [list] = await this.afterRefresh([pool], [['vol-list', '--pool', pool.uuid]]);
    return linesOf(required(list)).flatMap((line) => /\s(\/.*?)\s*$/.exec(line)?.[1] ?? []);
  }

  /** Fails if the name is taken. */
  async make({ path, format, capacity, backing }: Volume, content?: Uint8Array): Promise<void> {
    const pool = this.poolWith(path)?.uuid ?? '';
    const formatOf = (type: string): ReturnType<typeof element> => element('format', { type });
    const volume = element(
      'volume',
      {},
      element('name', {}, posix.basename(path)),
      element('capacity', { unit: 'bytes' }, capacity),
      element('allocation', {}, 0),
      // The older qcow2 that libvirt makes by default cannot keep zeroes sparse.
      element('target', {}, formatOf(format), format === 'qcow2' && element('compat', {}, '1.1')),
      backing && element('backingStore', {}, element('path', {}, backing.path), formatOf(backing.format)),
    );
    try {
      await this.host.virsh.run('vol-create', '--pool', pool, '--file', { content: xmlText(volume) });
      if (content) await this.host.virsh.run('vol-upload', '--vol', path, '--file', { content });
    } catch (thrown) {
      throw reworded(thrown, `cannot make ${path} on \`${this.host.name}\`: ${messageOf(thrown)}`);
    }
  }

  /** Says for each whether it is gone now. */
  async delete(paths: readonly string[]): Promise<boolean[]> {
    const replies = await this.afterRefresh(
      paths.flatMap((path) => this.poolWith(path) ?? []),
      paths.map((path) => ['vol-delete', '--vol', path]),
    );
    return paths.map(
      (path, index) =>
        optional(replies[index]) !== undefined || (!!this.poolWith(path) && saysThat(replies[index], NO_SUCH_VOLUME)),
    );
  }
}

function volumeIn(text: string): Volume {
  const volume = parseXml(text);
  const backingPath = textAt(volume, 'backingStore/path');
  return {
    path: textAt(volume, 'target/path') ?? '',
    format: textAt(volume, 'target/format@type') ?? 'raw',
    capacity: Number(textAt(volume, 'capacity')),
    physical: Number(textAt(volume, 'physical')),
    backing: backingPath
      ? { path: backingPath, format: textAt(volume, 'backingStore/format@type') ?? 'raw' }
      : undefined,
  };
}
