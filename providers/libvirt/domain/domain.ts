// A domain as it was found on a host.
import type { Facts } from '../forecast.js';
import { fieldsOf, numberIn } from '../virsh/output.js';
import { required, type Command, type Reply } from '../virsh/virsh.js';
import { parseXml, textAt, type Element } from '../xml.js';
import { hasNumaCells, hasPciDevice, sizingOf } from './definition.js';
import { firstDiskOf, ownPathsOf } from './disks.js';
import type { Identity } from './identity.js';
import { recordIn, type VmRecord } from './record.js';
import type { Roster } from './roster.js';

/** By their numbers in virDomainState. A domain that is blocked or is shutting down still runs. */
const STATES = ['unknown', 'running', 'running', 'paused', 'running', 'off', 'crashed', 'asleep'] as const;
/** From virDomainPausedReason: for a save, a dump, a shutdown or a snapshot. These end by themselves. */
const BRIEF_PAUSES = [3, 4, 8, 9];

export class Domain {
  /** As it runs; the same as `stored` if it does not. */
  readonly live: Element;
  /** As it will be at its next start. */
  readonly stored: Element;
  readonly stats: ReadonlyMap<string, string>;
  readonly record: VmRecord | undefined;

  /** `secrets`, such as a VNC password, are needed where the XML is to be written back. */
  static questions(uuid: string, secrets = false): Command[] {
    const dump = ['dumpxml', uuid, secrets && '--security-info'];
    // Without `--nowait`, a domain that is busy would hold up the answer.
    return [dump, [...dump, '--inactive'], ['domstats', '--nowait', '--state', '--balloon', '--block', uuid]];
  }

  constructor(
    readonly uuid: string,
    [live, stored, stats]: readonly Reply[],
    private readonly roster: Roster,
  ) {
    this.live = parseXml(required(live));
    this.stored = parseXml(required(stored));
    this.stats = fieldsOf(required(stats));
    this.record = recordIn(this.stored) ?? recordIn(this.live);
    if (!this.stats.has('state.state')) throw new Error(`libvirt did not give the state of \`${this.name}\``);
  }

  get name(): string {
    return textAt(this.live, 'name') ?? '';
  }

  get state(): (typeof STATES)[number] {
    const state = STATES[numberIn(this.stats, 'state.state') ?? 0] ?? 'unknown';
    return state === 'paused' && BRIEF_PAUSES.includes(numberIn(this.stats, 'state.reason') ?? 0) ? 'running' : state;
  }

  /** It has a QEMU process. */
  get isActive(): boolean {
    return this.state !== 'off';
  }

  get isPersistent(): boolean {
    return this.roster.has(this.uuid, 'persistent');
  }

  /** It does not run, but would go on where it stopped: it is paused or asleep, or its memory is saved in a file. */
  get isSuspended(): boolean {
    if (this.state === 'off') return this.roster.has(this.uuid, 'with-managed-save');
    return this.state === 'paused' || this.state === 'asleep';
  }

  get startsWithHost(): boolean {
    return this.roster.has(this.uuid, 'autostart');
  }

  /** The live figure for memory follows the balloon, which lags and starts at the maximum; the stored one is the aim. */
  get size(): { cpu: number; memory: number } {
    const [live, stored] = [sizingOf(this.live), sizingOf(this.stored)];
    if (live.maxMemory !== stored.maxMemory) return { cpu: live.cpu, memory: live.memory };
    return { cpu: live.cpu, memory: this.record ? stored.memory : Math.max(live.memory, stored.memory) };
  }

  /** In bytes. Undefined while the domain is busy. */
  capacityOf(target: string): number | undefined {
    const [key] = [...this.stats].find(([name, value]) => /^block\.\d+\.name$/.test(name) && value === target) ?? [];
    return key === undefined ? undefined : numberIn(this.stats, key.replace(/name$/, 'capacity'));
  }

  factsFor(identity: Identity): Facts {
    const { maxCpu, maxMemory } = sizingOf(this.live);
    const firstDisk = firstDiskOf(this.live, identity);
    const bytes = firstDisk ? this.capacityOf(firstDisk.target) : 0;
    const pool = ownPathsOf(this.stored, identity).length > 0 ? this.record?.pool : undefined;
    return {
      ...this.size,
      maxCpu,
      maxMemory,
      balloon: this.stats.has('balloon.unused'),
      ...(hasNumaCells(this.stored) && { numa: true }),
      ...(this.isSuspended && { suspended: true }),
      ...(this.record?.incomplete && { incomplete: true }),
      ...(this.roster.has(this.uuid, 'with-snapshot') && { snapshots: true }),
      ...(hasPciDevice(this.live) && { pciDevice: true }),
      ...(bytes !== undefined && { disk: Math.floor(bytes / 2 ** 20) }),
      ...(pool !== undefined && { pool }),
    };
  }
}
