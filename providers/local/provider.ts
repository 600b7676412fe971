import type {
  HostReport,
  MigrateRequest,
  ObserveRequest,
  Provider,
  ProviderContext,
  UpdateRequest,
  VmRequest,
} from '../../src/provider/api.js';
import { withRemark } from './errors.js';
import { Hosts, moveVm, removeVm, vmIn, type FoundVm } from './hosts.js';
import { logOf } from './log.js';
import { reportOn } from './observe.js';
import { homeAt, ownLeader, ownRun } from './ownership.js';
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

async function isRunning(vm: FoundVm): Promise<boolean> {
  return !vm.record.run || (await ownLeader(vm)) !== undefined;
}

/** False when it cannot tell, so that a second failure does not hide the first. */
async function hasStopped(folders: readonly string[]): Promise<boolean> {
  try {
    for (const folder of folders) {
      const record = vmIn(folder);
      if (record) return !(await isRunning({ folder, record }));
    }
    return false;
  } catch {
    return false;
  }
}

/** For work that stops a running VM and should leave it running again, in one of `folders`. */
async function restarting(folders: readonly string[], work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (thrown) {
    throw (await hasStopped(folders)) ? withRemark(thrown, 'the VM was running and is now stopped') : thrown;
  }
}

/** Each step writes in such an order that, wherever sf dies, the record names any process that there is. */
export class LocalProvider implements Provider {
  private readonly hosts: Hosts;

  constructor(private readonly context: ProviderContext) {
    this.hosts = new Hosts(context.directory, rootOf(context.settings));
  }

  async observe({ host, metrics, only }: ObserveRequest): Promise<HostReport> {
    if (!only) return await reportOn(this.hosts.vmsOn(host.name), metrics);
    return { ...(await reportOn(this.hosts.vmsNamed(host.name, only), metrics)), partial: true };
  }

  async create(request: VmRequest): Promise<void> {
    const launch = await this.prepare(request);
    const folder = await this.hosts.add(request.host.name, this.recordFor(request, launch?.run));
    if (launch) await this.settle(request, request.host.name, folder, launch);
  }

  async resize(request: VmRequest): Promise<void> {
    const { folder, record } = this.findOwn(request);
    // The mark vouches for the settings, so it waits for the update that puts new ones in force.
    const mark = isRunOf(record.run, programOf(request.vm.settings)) ? request.vm.mark : record.mark;
    await writeRecord(folder, { ...this.recordFor(request, record.run), mark });
  }

  /** The one step that may touch another fleet's VM, since giving it a mark is how a fleet adopts one. */
  async update(request: UpdateRequest): Promise<void> {
    const found = this.find(request);
    if (request.adopt)
      return writeRecord(found.folder, { ...found.record, fleet: this.context.fleet, mark: request.vm.mark });
    const { run } = found.record;
    const running = await isRunning(found);
    if (running && isRunOf(run, programOf(request.vm.settings))) {
      await writeRecord(found.folder, this.recordFor(request, run));
      return;
    }
    const launch = await this.prepare(request);
    const replace = async (): Promise<void> => {
      await this.stop(request, found);
      await this.settle(request, request.host.name, found.folder, launch);
    };
    await (running ? restarting([found.folder], replace) : replace());
  }

  async migrate(request: MigrateRequest): Promise<void> {
    const found = this.findOwn(request);
    const running = await isRunning(found);
    const launch = running ? await this.prepare(request) : undefined;
    const target = await this.hosts.makeRoom(request.to.name, request.vm.name);
    const move = async (): Promise<void> => {
      await this.stop(request, found);
      try {
        await moveVm(found.folder, target);
      } catch (thrown) {
        if (launch) await this.settle(request, request.host.name, found.folder, launch);
        throw thrown;
      }
      if (running) await this.settle(request, request.to.name, target, launch);
      else await writeRecord(target, this.recordFor(request, found.record.run));
    };
    await (running ? restarting([found.folder, target], move) : move());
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
    assertStartable(program, this.context);
    return { program, run };
  }

  private async stop({ vm, signal, progress }: VmRequest, found: FoundVm): Promise<void> {
    signal.throwIfAborted();
    const run = await ownRun(found);
    if (run)
      await stop(run, logOf(found.folder), {
        timeout: stopTimeoutOf(vm.settings) ?? run.stopTimeout,
        signal,
        progress,
      });
  }

  /** Makes a VM that has no process what the request asks for. */
  private async settle(request: VmRequest, host: string, folder: string, launch: Launch | undefined): Promise<void> {
    if (!launch) return writeRecord(folder, this.recordFor(request, undefined));
    const run = { ...launch.run, home: homeAt(folder) };
    const record = this.recordFor(request, run);
    await writeRecord(folder, record);
    request.progress('starting its process');
    await start(launch.program, run, {
      directory: this.context.directory,
      environment: this.context.environment,
      log: logOf(folder),
      variables: { SF_VM: record.name, SF_HOST: host, SF_FLEET: this.context.fleet, SF_VM_DIR: folder },
      onSpawn: (leader) => writeRecord(folder, { ...record, run: { ...run, leader } }),
    });
  }
}
