// One VM, driven through the provider in this process. Each step is forecast first, as in a plan.
import { isDeepStrictEqual } from 'node:util';
import { libvirt } from '../../../providers/libvirt/index.js';
import type { Change, Provider, Settings } from '../../../src/provider/api.js';
import { HOSTS, LAB, socketUri } from './lab.js';

/** A guest that idles in its firmware heeds no request to shut down. */
const PROVIDER_SETTINGS = { forceOff: true, shutdownTimeout: '1ms', migration: { unsafe: true } };
const signal = new AbortController().signal;
const hostRef = (name: string) => ({ name, settings: { uri: socketUri(name) } });

let opened: Promise<Provider> | undefined;

async function open() {
  const context = { fleet: 'driven', directory: LAB, environment: process.env, settings: PROVIDER_SETTINGS };
  const provider = await libvirt.open(context);
  await Promise.all(HOSTS.map((host) => provider.observe({ host: hostRef(host), signal, metrics: false, only: [] })));
  return provider;
}

const provider = () => (opened ??= open());

export const observe = async (host: string, only?: string[]) =>
  (await provider()).observe({ host: hostRef(host), signal, metrics: false, only });

export class DrivenVm {
  size = { cpu: 1, memory: 64 };

  constructor(
    readonly name: string,
    public settings: Settings = { image: 'base.qcow2' },
    public host = 'h1',
  ) {}

  async report() {
    return (await observe(this.host, [this.name])).vms[this.name];
  }

  async create() {
    await (await provider()).create(this.#request());
    return this;
  }

  async adopt() {
    const { cpu, memory, settings = {} } = await this.report();
    Object.assign(this, { size: { cpu, memory }, settings });
    await (await provider()).update({ ...this.#request(), changed: [], adopt: true });
    return this;
  }

  /** Undefined takes a setting away. Gives the disruption that was forecast. */
  async update(changes: object = {}) {
    const settings = JSON.parse(JSON.stringify({ ...this.settings, ...changes }));
    const changed = Object.keys(changes).filter((key) => !isDeepStrictEqual(settings[key], this.settings[key]));
    const disruption = await this.#forecast('update', { settings, changed });
    await (await provider()).update({ ...this.#request({ settings }), changed, disruption });
    this.settings = settings;
    return disruption;
  }

  async resize(changes: object) {
    const size = { ...this.size, ...changes };
    const disruption = await this.#forecast('resize', { size });
    await (await provider()).resize({ ...this.#request(size), disruption });
    this.size = size;
    return disruption;
  }

  async migrate(to: string) {
    await this.#forecast('migrate', {});
    await (await provider()).migrate({ ...this.#request(), to: hostRef(to) });
    this.host = to;
  }

  async delete() {
    await (await provider()).delete(this.#request());
  }

  async #forecast(action: Change['action'], wanted: Partial<Change>) {
    const { running, facts = {} } = await this.report();
    const { size, settings } = this;
    const change = { action, running, facts, size, settings, changed: [], provider: PROVIDER_SETTINGS, ...wanted };
    const refusal = libvirt.refusal?.(change);
    if (refusal) throw new Error(`refused at plan: ${refusal.message}`);
    return libvirt.disruption?.(change);
  }

  #request(wanted: object = {}) {
    const tell = () => undefined;
    const vm = { name: this.name, ...this.size, resources: {}, settings: this.settings, mark: 'mark', ...wanted };
    return { host: hostRef(this.host), signal, vm, progress: tell, warn: tell, runsAs: async () => undefined };
  }
}
