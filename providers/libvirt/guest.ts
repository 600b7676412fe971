// One VM on one host, for the length of a call.
import type { VmRequest } from '../../src/provider/api.js';
import { Domain } from './domain/domain.js';
import type { Identity } from './domain/identity.js';
import { hasNewerRecord, NAMESPACE, PREFIX, recordText, setRecord, type VmRecord } from './domain/record.js';
import { Roster } from './domain/roster.js';
import { NotYet } from './errors.js';
import { explained } from './explain.js';
import type { HostSettings, ProviderSettings } from './settings.js';
import { fieldsOf } from './virsh/output.js';
import type { Virsh } from './virsh/virsh.js';
import { copyOf, xmlText, type Element } from './xml.js';

export interface Host extends HostSettings {
  readonly name: string;
  readonly virsh: Virsh;
  /** It did not answer when it was last observed. */
  readonly isSilent: boolean;
}

/** What the hosts of one call share. */
export interface Call extends Pick<VmRequest, 'vm' | 'signal' | 'progress' | 'warn' | 'disruption'> {
  readonly fleet: string;
  readonly identity: Identity;
  readonly settings: ProviderSettings;
  /** Every host that sf has named so far. */
  readonly hosts: ReadonlyMap<string, Host>;
}

export interface Found {
  readonly domain: Domain;
  /** The fields of `domjobinfo`, while a migration, a save or a backup is under way. */
  readonly job: ReadonlyMap<string, string> | undefined;
}

export interface Own extends Found {
  readonly record: VmRecord;
}

export function jobIn(text: string): ReadonlyMap<string, string> | undefined {
  const fields = fieldsOf(text);
  return (fields.get('Job type') ?? 'None') === 'None' ? undefined : fields;
}

export class Guest {
  /** That of a domain which was imported is not known until it has been looked for. */
  #uuid: string;

  constructor(
    readonly host: Host,
    readonly call: Call,
  ) {
    this.#uuid = call.identity.uuid;
  }

  get uuid(): string {
    return this.#uuid;
  }

  on(host: Host): Guest {
    const guest = new Guest(host, this.call);
    guest.#uuid = this.#uuid;
    return guest;
  }

  /** Undefined only if the host's list lacks the name. */
  async look(): Promise<Found | undefined> {
    const uuid = this.#uuid;
    const questions = Domain.questions(uuid, true);
    const replies = await this.host.virsh.batch([...questions, ['domjobinfo', uuid], ...Roster.QUESTIONS]);
    const [job, roster] = [replies[questions.length], new Roster(replies)];
    const listed = roster.uuidsByName.get(this.call.identity.name);
    if (listed === undefined) return undefined;
    this.#uuid = listed;
    if (listed !== uuid) return this.look();
    const domain = new Domain(uuid, replies, roster);
    return {
      domain,
      // libvirt gives no figures for an incoming migration, but an error.
      job: !domain.isActive ? undefined : typeof job === 'string' ? jobIn(job) : new Map(),
    };
  }

  /** Throws unless it has a record that this version can write back whole. */
  own(found: Found | undefined): Own {
    const record = found?.domain.record;
    if (!found) throw new Error(`it is not on \`${this.host.name}\``);
    if (!record) throw new Error(`the domain of that name on \`${this.host.name}\` has no mark, so it was left alone`);
    if (hasNewerRecord(found.domain.stored))
      throw new Error('a later version of sf has written its metadata; upgrade sf');
    return { ...found, record };
  }

  /** For a call that is to change it. */
  async atRest(): Promise<Own> {
    const own = this.own(await this.look());
    refuseBusy(own);
    return own;
  }

  async store(record: VmRecord, { domain }: Found): Promise<void> {
    const where = [domain.isActive && '--live', domain.isPersistent && '--config'];
    await this.run(
      'metadata',
      '--uri',
      NAMESPACE,
      '--key',
      PREFIX,
      ...where,
      '--set',
      recordText(domain.stored, record),
    );
  }

  /** Changes the stored definition alone. */
  async define(definition: Element, record: VmRecord): Promise<void> {
    await this.host.virsh.run('define', { content: withRecord(definition, record) }).catch((thrown: unknown) => {
      throw explained(thrown, this.host.name);
    });
  }

  /** A transient domain would be gone once it had stopped. */
  async persisted(own: Own): Promise<Own> {
    if (own.domain.isPersistent) return own;
    await this.define(own.domain.stored, own.record);
    return this.atRest();
  }

  run(command: string, ...words: (string | false)[]): Promise<string> {
    return this.host.virsh.run(command, this.#uuid, ...words).catch((thrown: unknown) => {
      throw explained(thrown, this.host.name);
    });
  }
}

export function refuseBusy({ job }: Found): void {
  if (job) throw new NotYet(`libvirt is busy with it (${job.get('Operation') ?? 'a migration'}); try again later`);
}

export function withRecord(definition: Element, record: VmRecord): string {
  const copy = copyOf(definition);
  setRecord(copy, record);
  return xmlText(copy);
}
