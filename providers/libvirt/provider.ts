import type { DeleteRequest, HostRef, HostReport, MigrateRequest, ObserveRequest } from '../../src/provider/api.js';
import type { Provider, ProviderContext, UpdateRequest, VmRequest } from '../../src/provider/api.js';
import { create } from './create.js';
import { Identity } from './domain/identity.js';
import { Guest, type Host } from './guest.js';
import { migrate } from './migrate/migrate.js';
import { observe } from './observe/observe.js';
import { remove, removeLeftover } from './remove.js';
import { resize } from './resize.js';
import { readHostSettings, readProviderSettings, type ProviderSettings } from './settings.js';
import { adopt, update } from './update.js';
import { Virsh } from './virsh/virsh.js';

export class LibvirtProvider implements Provider {
  readonly #settings: ProviderSettings;
  /** A call names one host, but its VM may have left a volume on another. sf observes all before it changes any. */
  readonly #known = new Map<string, HostRef>();
  readonly #silent = new Set<string>();

  constructor(private readonly context: ProviderContext) {
    this.#settings = readProviderSettings(context.settings);
  }

  async observe(request: ObserveRequest): Promise<HostReport> {
    const { name, virsh } = this.#reach(request.host, request.signal);
    try {
      const report = await observe(virsh, this.context.fleet, request);
      this.#silent.delete(name);
      return report;
    } catch (thrown) {
      this.#silent.add(name);
      throw thrown;
    }
  }

  async create(request: VmRequest): Promise<void> {
    await create(this.#guest(request));
  }

  async resize(request: VmRequest): Promise<void> {
    await resize(this.#guest(request));
  }

  async update(request: UpdateRequest): Promise<void> {
    const guest = this.#guest(request);
    await (request.adopt ? adopt(guest) : update(guest, request.changed));
  }

  async migrate(request: MigrateRequest): Promise<void> {
    const to = this.#reach(request.to, request.signal);
    const source = this.#guest(request);
    await migrate(source, source.on(to), request.runsAs);
  }

  async delete(request: DeleteRequest): Promise<void> {
    await (request.leftover ? removeLeftover : remove)(this.#guest(request));
  }

  #reach(host: HostRef, signal: AbortSignal): Host {
    const { environment, directory } = this.context;
    const settings = readHostSettings(host.settings);
    this.#known.set(host.name, host);
    const virsh = new Virsh({ uri: settings.uri, environment, directory, signal });
    return { ...settings, name: host.name, virsh, isSilent: this.#silent.has(host.name) };
  }

  #guest({ host, vm, signal, progress, warn, disruption }: VmRequest): Guest {
    const { fleet } = this.context;
    const own = this.#reach(host, signal);
    const hosts = new Map([...this.#known].map(([name, known]) => [name, this.#reach(known, signal)]));
    const identity = new Identity(fleet, vm.name);
    return new Guest(own, { fleet, vm, identity, hosts, settings: this.#settings, signal, progress, warn, disruption });
  }
}
