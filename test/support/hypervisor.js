// A simulated platform behind the `exec` provider. It enforces capacity, and notes all that sf must never ask of it.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const CLIENT = fileURLToPath(new URL('hypervisor-client.sh', import.meta.url));

/** Thrown from `at`, it ends the call there. Status 0 claims success. */
export class Exit extends Error {
  constructor(status, message = '') {
    super(message);
    this.status = status;
  }
}

export class Hypervisor {
  /** Each call that changes a VM, as "create web h1". */
  calls = [];
  requests = [];
  violations = [];
  /** The calls that are under way. Each has `op`, `vm`, `hosts`, its process as `pid`, and sf's as `caller`. */
  running = new Set();
  down = new Set();
  /** Whether a migration can go on from a copy that an earlier one left. */
  resumes = true;
  /**
   * Awaited at each phase of each call: `before`, `after`, and between them `defined` for a create, and `copied` and
   * `switched` for a migration.
   */
  at = () => undefined;
  #disks = 0;
  #sockets = new Set();
  #server = createServer((socket) => this.#serve(socket));

  /** `sizes` has `{ cpu, memory }` by host. */
  static async start(sizes) {
    const hypervisor = new Hypervisor(sizes);
    await once(hypervisor.#server.listen(0, '127.0.0.1'), 'listening');
    return hypervisor;
  }

  constructor(sizes) {
    this.sizes = sizes;
    this.hosts = Object.fromEntries(Object.keys(sizes).map((host) => [host, {}]));
  }

  stop() {
    for (const socket of this.#sockets) socket.destroy();
    this.#server.close();
  }

  /** A fleet document for these hosts. */
  fleet(vms, rest = {}) {
    const command = ['bash', CLIENT, String(this.#server.address().port)];
    const hosts = Object.fromEntries(Object.keys(this.sizes).map((host) => [host, {}]));
    const { provider, ...others } = rest;
    return {
      name: 'shop',
      providers: { sim: { type: 'exec', settings: { command, ...provider } } },
      hosts,
      vms,
      ...others,
    };
  }

  hostsOf(vm) {
    return Object.keys(this.hosts).filter((host) => vm in this.hosts[host]);
  }

  vm(name) {
    return this.hosts[this.hostsOf(name)[0]]?.[name];
  }

  /** By hand, as an operator or the platform's own balancer would. */
  put(host, name, vm) {
    this.hosts[host][name] = { cpu: 1, memory: 1024, running: true, disk: ++this.#disks, ...vm };
  }

  /** Powers a host off. Its VMs may be created elsewhere from then on. */
  fence(host) {
    this.down.add(host);
    for (const vm of Object.values(this.hosts[host])) Object.assign(vm, { running: false, fenced: true });
  }

  /** Brings a host back, with its VMs running if it starts them by itself. */
  revive(host, { autostart = false } = {}) {
    this.down.delete(host);
    if (autostart) for (const vm of Object.values(this.hosts[host])) vm.running = true;
  }

  move(name, to) {
    const [from] = this.hostsOf(name);
    this.hosts[to][name] = this.hosts[from][name];
    delete this.hosts[from][name];
  }

  async #serve(socket) {
    this.#sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => this.#sockets.delete(socket));
    const line = await new Promise((resolve) =>
      createInterface(socket)
        .on('error', () => undefined)
        .once('line', resolve),
    );
    const [, pid, caller, text] = /^(\d+) (\d+) (\{.*\})$/s.exec(line) ?? [];
    if (!text) return void socket.end('1\nthe request is cut short');
    const request = JSON.parse(text);
    const hosts = [request.host.name, ...(request.to ? [request.to.name] : [])];
    const call = { op: request.op, vm: request.vm?.name, hosts, pid: Number(pid), caller: Number(caller), request };
    try {
      socket.end(`0\n${JSON.stringify(await this.#answer(call))}`);
    } catch (thrown) {
      if (!(thrown instanceof Exit)) this.violations.push(`the test has a fault: ${thrown.stack}`);
      socket.end(`${thrown.status ?? 1}\n${thrown.status === 0 ? '{}' : thrown.message}`);
    }
  }

  async #answer(call) {
    const { op, vm, hosts } = call;
    if (hosts.some((host) => this.down.has(host))) throw new Exit(1, 'no route to host');
    if (op === 'observe') {
      await this.at('before', call);
      const entries = Object.entries(this.hosts[hosts[0]]).map(([name, each]) => [
        name,
        { ...each, settings: undefined },
      ]);
      return { vms: Object.fromEntries(entries), capacity: this.sizes[hosts[0]] };
    }
    if ([...this.running].some((other) => other.vm === vm)) this.#refuse(`two calls at once for ${vm}`);
    this.calls.push(`${op} ${vm} ${hosts.join(' ')}`);
    this.requests.push(call.request);
    this.running.add(call);
    try {
      await this.at('before', call);
      await this.perform(call);
      await this.at('after', call);
      return {};
    } finally {
      this.running.delete(call);
    }
  }

  async perform(call) {
    const { op, request, hosts } = call;
    const [host, to] = hosts;
    const { name, cpu, memory, mark, settings } = request.vm;
    const found = this.hosts[host][name];
    const twins = this.hostsOf(name).flatMap((other) => (other === host ? [] : this.hosts[other][name]));
    if (op === 'create') {
      if (found || twins.some((twin) => twin.running || !twin.fenced)) this.#refuse(`${name} is created, and exists`);
      this.#claim(host, name, request.vm);
      this.put(host, name, { cpu, memory, mark, settings, running: false });
      await this.at('defined', call);
      this.hosts[host][name].running = true;
      return;
    }
    if (!found) this.#refuse(`${op} of ${name}, which ${host} does not have`);
    if (!found.mark && !request.adopt) this.#refuse(`${op} of the foreign ${name}`);
    if (op === 'update' && !found.running && twins.some((twin) => twin.fenced && twin.running))
      this.#refuse(`${name} is started beside its stale copy`);
    if (op === 'delete' && found.fenced && twins.length > 0 && !request.leftover)
      this.#refuse(`the stale copy of ${name} is deleted with its shared disks`);
    if (op === 'update') Object.assign(found, request.adopt ? { mark } : { mark, settings, running: true });
    else if (op === 'delete') delete this.hosts[host][name];
    else if (op === 'resize') {
      this.#claim(host, name, request.vm);
      Object.assign(found, { cpu, memory, mark });
    } else {
      const copy = this.hosts[to][name];
      if (copy && (copy.disk !== found.disk || (copy.running && !found.running)))
        this.#refuse(`${name} is migrated onto a VM that is not its unfinished copy`);
      if (copy && !this.resumes) throw new Exit(1, `${to} has ${name} already`);
      this.#claim(to, name, found);
      this.hosts[to][name] = { ...found, running: false };
      await this.at('copied', call);
      [this.hosts[to][name].running, found.running] = [found.running, false];
      await this.at('switched', call);
      delete this.hosts[host][name];
    }
  }

  #claim(host, name, size) {
    const others = Object.entries(this.hosts[host]).filter(([other]) => other !== name);
    for (const dimension of ['cpu', 'memory'])
      if (others.reduce((sum, [, vm]) => sum + vm[dimension], size[dimension]) > this.sizes[host][dimension])
        this.#refuse(`${host} has too little ${dimension} for ${name}`);
  }

  #refuse(violation) {
    this.violations.push(violation);
    throw new Exit(1, violation);
  }
}
