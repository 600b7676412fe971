import type * as api from '../../src/provider/api.js';
import { replyOf } from './reply.js';
import { runProgram, type Program, type Supervision } from './run-program.js';
import { commandOf } from './settings.js';

const PROTOCOL_VERSION = 1;

const hostOnWire = ({ name, settings }: api.HostRef): api.HostRef => ({ name, settings });

/** Turns each call into one run of the program. */
export class ExecProvider implements api.Provider {
  readonly #fleet: string;
  readonly #program: Program;

  constructor({ fleet, directory, environment, settings }: api.ProviderContext) {
    const [file = '', ...args] = commandOf(settings);
    this.#fleet = fleet;
    this.#program = { file, args, directory, environment };
  }

  /** sf checks the report, as it does every provider's. */
  async observe({ host, signal }: api.ObserveRequest): Promise<api.HostReport> {
    const reply = await this.#ask('observe', host, {}, { signal });
    if (!reply) throw new Error('the program printed nothing; for a host without VMs it must print {"vms": {}}');
    // The program was not told of `only`, so what it reports is the whole host.
    return { ...reply, partial: undefined } as api.HostReport;
  }

  create(request: api.VmRequest): Promise<void> {
    return this.#change('create', request);
  }

  resize(request: api.VmRequest): Promise<void> {
    return this.#change('resize', request);
  }

  update(request: api.UpdateRequest): Promise<void> {
    return this.#change('update', request, { changed: request.changed, ...(request.adopt && { adopt: true }) });
  }

  migrate(request: api.MigrateRequest): Promise<void> {
    return this.#change('migrate', request, { to: hostOnWire(request.to) });
  }

  delete(request: api.DeleteRequest): Promise<void> {
    return this.#change('delete', request, request.leftover ? { leftover: true } : {});
  }

  async #change(op: string, request: api.VmRequest, more: object = {}): Promise<void> {
    const { host, disruption, signal, runsAs } = request;
    const { name, cpu, memory, resources, settings, mark } = request.vm;
    const vm = { name, cpu, memory, resources, settings, mark };
    await this.#ask(op, host, { vm, disruption, ...more }, { signal, runsAs });
  }

  async #ask(op: string, host: api.HostRef, more: object, supervision: Supervision): Promise<object | undefined> {
    const request = { version: PROTOCOL_VERSION, op, fleet: this.#fleet, host: hostOnWire(host), ...more };
    return replyOf(await runProgram(this.#program, `${JSON.stringify(request)}\n`, supervision));
  }
}
