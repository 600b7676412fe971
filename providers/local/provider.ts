import type {
  HostReport,
  MigrateRequest,
  ObserveRequest,
  Provider,
  ProviderContext,
  VmRequest,
} from '../../src/provider/api.js';
import { Hosts, moveVm, removeVm, vmIn, type FoundVm } from './hosts.js';
import { logOf } from './log.js';
import { reportOn } from './observe.js';
import { findLeader } from './processes/identify.js';
import { newRun, start } from './processes/start.js';
import { stop } from './processes/stop.js';
import { assertStartable, digestOf } from './program.js';
import { writeRecord, type Run, type VmRecord } from './record.js';
import { DEFAULT_STOP_TIMEOUT, programOf, rootOf, stopTimeoutOf, type Program } from './settings.js';

/** A program that was checked, and the run that it will be. */
interface Launch {
  readonly program: Program;
  readonly run: Run;
}

/** Whether the record's run, if any, was started from this program. */
function isRunOf(run: Run | undefined, program: Program | undefined): boolean {
  return run && program ? run.digest === digestOf(program, run.id) : !run && !program;
}

async function isRunning({ folder, record }: FoundVm): Promise<boolean> {
  return !record.run || (await findLeader(record.run, logOf(folder))) !== undefined;
}

/** Each step writes in such an order that, wherever sf dies, the record names any process that there is. */
export class LocalProvider implements Provider {
  private readonly hosts: Hosts;

  constructor(private readonly context: ProviderContext) {
    this.hosts = new Hosts(context.directory, rootOf(context.settings));
  }

  async observe({ host, metrics }: ObserveRequest): Promise<HostReport> {
    return await reportOn(this.hosts.vmsOn(host.name), metrics);
  }

  async create(request: VmRequest): Promise<void> {
    const launch = await this.prepare(request);
    const record = this.recordFor(request, launch?.run);
    const folder = await this.hosts.add(request.host.name, record);
    if (launch) await this.start(request, request.host.name, { folder, record }, launch);
  }

  async resize(request: VmRequest): Promise<void> {
    const { folder, record } = this.findOwn(request);
    // The mark vouches for the settings, so it waits for the update that puts new ones in force.
    const mark = isRunOf(record.run, programOf(request.vm.settings)) ? request.vm.mark : record.mark;
    await writeRecord(folder, { ...this.recordFor(request, record.run), mark });
  }

  /** The one step that may touch another fleet's VM, since giving it a mark is how a fleet adopts one. */
  async update(request: VmRequest): Promise<void> {
    const found = this.find(request);
    const { run } = found.record;
    if (isRunOf(run, programOf(request.vm.settings)) && (await isRunning(found))) {
      await writeRecord(found.folder, this.recordFor(request, run));
      return;
    }
    const launch = await this.prepare(request);
    await this.stop(request, found);
    await this.settle(request, request.host.name, found.folder, launch);
  }

  async migrate(request: MigrateRequest): Promise<void> {
    const found = this.findOwn(request);
    const running = await isRunning(found);
    const launch = running ? await this.prepare(request) : undefined;
    const target = await this.hosts.makeRoom(request.to.name, request.vm.name);
    await this.stop(request, found);
    try {
      await moveVm(found.folder, target);
    } catch (thrown) {
      if (launch) await this.settle(request, request.host.name, found.folder, launch);
      throw thrown;
    }
    if (running) await this.settle(request, request.to.name, target, launch);
    else await writeRecord(target, this.recordFor(request, found.record.run));
  }

  async delete(request: VmRequest): Promise<void> {
    if (!vmIn(this.hosts.folderOf(request.host.name, request.vm.name))) return;
    const found = this.findOwn(request);
    await this.stop(request, found);
    await removeVm(found.folder);
  }

  private find({ host, vm }: VmRequest): FoundVm {
    const folder = this.hosts.folderOf(host.name, vm.name);
    const record = vmIn(folder);
    if (!record) throw new Error(`host \`${host.name}\` has no VM named \`${vm.name}\``);
    return { folder, record };
  }

  private findOwn(request: VmRequest): FoundVm {
    const found = this.find(request);
    const { name, fleet = this.context.fleet } = found.record;
    if (fleet !== this.context.fleet)
      throw new Error(`the VM \`${name}\` on host \`${request.host.name}\` belongs to the fleet \`${fleet}\``);
    return found;
  }

  private recordFor({ vm }: VmRequest, run: Run | undefined): VmRecord {
    const { name, mark, cpu, memory, resources, settings } = vm;
    // Stored for the delete that comes after the declaration has gone.
    const stopTimeout = stopTimeoutOf(settings) ?? DEFAULT_STOP_TIMEOUT;
    return { name, fleet: this.context.fleet, mark, cpu, memory, resources, run: run && { ...run, stopTimeout } };
  }

  private async prepare({ vm, signal }: VmRequest): Promise<Launch | undefined> {
    signal.throwIfAborted();
    const program = programOf(vm.settings);
    if (!program) return undefined;
    const run = await newRun(program, stopTimeoutOf(vm.settings) ?? DEFAULT_STOP_TIMEOUT);
    assertStartable(program, this.context.directory);
    return { program, run };
  }

  private async stop({ vm, signal, progress }: VmRequest, { folder, record: { run } }: FoundVm): Promise<void> {
    signal.throwIfAborted();
    if (run)
      await stop(run, logOf(folder), { timeout: stopTimeoutOf(vm.settings) ?? run.stopTimeout, signal, progress });
  }

  /** Makes a VM that has no process what the request asks for. */
  private async settle(request: VmRequest, host: string, folder: string, launch: Launch | undefined): Promise<void> {
    const record = this.recordFor(request, launch?.run);
    await writeRecord(folder, record);
    if (launch) await this.start(request, host, { folder, record }, launch);
  }

  private async start(
    { progress }: VmRequest,
    host: string,
    { folder, record }: FoundVm,
    launch: Launch,
  ): Promise<void> {
    const { program, run } = launch;
    progress('starting its process');
    await start(program, run, {
      directory: this.context.directory,
      log: logOf(folder),
      variables: { SF_VM: record.name, SF_HOST: host, SF_FLEET: this.context.fleet, SF_VM_DIR: folder },
      onSpawn: (leader) => writeRecord(folder, { ...record, run: { ...run, leader } }),
    });
  }
}
