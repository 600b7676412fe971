// A provider whose hosts are in memory, and whose loads differ each time. It is copied beside the model, as a plugin.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const THREAD_TIMES = '/proc/thread-self/schedstat';

/** As a share of a VM's size. Only a busy one is above 0.8. */
const shareOf = (isBusy) => (isBusy ? 0.85 : 0.2) + Math.random() * 0.14;

export class Platform {
  /** Spent in `observe`. */
  milliseconds = 0;
  observations = 0;
  changes = 0;
  isBusy = () => false;
  hasMetrics = true;
  /** The cores in use that each VM was last said to have. */
  loads = new Map();
  #file;
  #hosts;
  #ready = new Map();

  constructor(folder) {
    this.#file = join(folder, 'hosts.json');
    this.#hosts = existsSync(this.#file) ? JSON.parse(readFileSync(this.#file, 'utf8')) : {};
  }

  save() {
    writeFileSync(this.#file, JSON.stringify(this.#hosts));
  }

  /** Makes the next report of each host now, so that little of the provider's work is within what is timed. */
  prepare(metrics) {
    for (const host in this.#hosts) this.#ready.set(host, this.#reportOf(host, metrics));
  }

  open() {
    const vmsOn = ({ name }) => {
      this.changes++;
      this.#ready.delete(name);
      return (this.#hosts[name] ??= {});
    };
    const put = async ({ host, vm: { name, cpu, memory, mark } }) => {
      vmsOn(host)[name] = { cpu, memory, mark };
    };
    const remove = async ({ host, vm }) => void delete vmsOn(host)[vm.name];
    const observe = async ({ host: { name }, metrics }) => {
      const start = performance.now();
      this.#hosts[name] ??= {};
      const report = this.#ready.get(name) ?? this.#reportOf(name, metrics);
      this.#ready.delete(name);
      this.observations++;
      this.milliseconds += performance.now() - start;
      return report;
    };
    const migrate = async (request) => {
      await put({ ...request, host: request.to });
      await remove(request);
    };
    return { observe, create: put, resize: put, update: put, delete: remove, migrate };
  }

  /** Every object and string in it is new, as if it had come over a wire. */
  #reportOf(host, metrics) {
    const vms = JSON.parse(JSON.stringify(this.#hosts[host]));
    const total = { cpu: 0, memory: 0 };
    for (const name in vms) {
      const vm = vms[name];
      vm.running = true;
      vm.outputs = { address: `${name}.example.net` };
      if (!metrics || !this.hasMetrics) continue;
      vm.metrics = {
        cpu: Math.round(1000 * vm.cpu * shareOf(this.isBusy(name))) / 1000,
        memory: Math.round(vm.memory * shareOf(false)),
      };
      this.loads.set(name, vm.metrics.cpu);
      total.cpu += vm.metrics.cpu;
      total.memory += vm.metrics.memory;
    }
    return { vms, metrics: metrics ? total : undefined };
  }

  /** All that this thread has used, its start included, where the system tells. */
  threadMilliseconds() {
    return existsSync(THREAD_TIMES) ? parseInt(readFileSync(THREAD_TIMES, 'utf8')) / 1e6 : this.milliseconds;
  }

  get hostCount() {
    return Object.keys(this.#hosts).length;
  }
}

export default {
  apiVersion: 1,
  open({ directory }) {
    const platform = new Platform(directory);
    const [provider, { hostCount }] = [platform.open(), platform];
    const observe = async (request) => {
      const report = provider.observe(request);
      if (platform.observations === hostCount)
        writeFileSync(join(directory, 'provider-ms'), String(platform.threadMilliseconds()));
      return report;
    };
    return { ...provider, observe };
  },
};
