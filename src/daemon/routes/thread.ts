// The daemon's side of the thread that serves its routes.
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { Failure, messageOf } from '../../diagnostics/index.js';
import type { DaemonStatus, LogEntry } from '../../ui/daemon/status.js';
import { formatListen, type ListenAddress } from './listen.js';
import type { FromRoutes, ToRoutes } from './messages.js';

const HEARTBEAT_MS = 1000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 60_000;
/** With a limit, a thread that runs out of memory ends alone. */
const HEAP_MIB = 512;

const WAYS_OUT: Readonly<Record<string, string>> = {
  EADDRINUSE: 'stop whatever listens there, or give `--listen` another port',
  EACCES: 'give `--listen` a port above 1023',
};

function cannotListen(address: ListenAddress, cause: string, code = ''): Failure {
  const hint = WAYS_OUT[code] ?? 'give `--listen` an address of this machine, or only a port for loopback';
  return Failure.of(`cannot listen on ${formatListen(address)}: ${cause}`, { hint });
}

/** By identity, so a list of 500 hosts is copied once a round. What has gone is there as undefined. */
function changes(before: DaemonStatus | undefined, after: DaemonStatus): Partial<DaemonStatus> {
  const keys = Object.keys({ ...before, ...after }) as (keyof DaemonStatus)[];
  return Object.fromEntries(keys.filter((key) => before?.[key] !== after[key]).map((key) => [key, after[key]]));
}

export class RoutesThread {
  private worker: Worker | undefined;
  private status: DaemonStatus | undefined;
  private heartbeat: NodeJS.Timeout | undefined;
  private pauseMs = FIRST_PAUSE_MS;
  private closed = false;

  constructor(
    private address: ListenAddress,
    private readonly report: (entry: LogEntry) => void,
  ) {}

  /** Gives the address with the port that it got. */
  async start(): Promise<ListenAddress> {
    const worker = new Worker(new URL('worker.js', import.meta.url), {
      workerData: this.address,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
    });
    this.worker = worker;
    this.beat();
    if (this.status) this.send({ changed: this.status });
    const ended = new Promise<string>((resolve) => {
      worker.on('error', (thrown) => resolve(messageOf(thrown)));
      worker.on('exit', (code) => resolve(`their thread ended with code ${code}`));
    });
    const first = await Promise.race([ended, new Promise<FromRoutes>((resolve) => worker.once('message', resolve))]);
    if (typeof first === 'string') throw new Error(first);
    if (!('port' in first)) {
      await worker.terminate();
      throw cannotListen(this.address, first.cause, first.code);
    }
    if (!this.closed) this.supervise(worker, ended);
    return (this.address = { ...this.address, port: first.port });
  }

  /** Sent at once, since this thread may be busy next. The other draws nothing until it is asked. */
  show(status: DaemonStatus): void {
    const changed = changes(this.status, status);
    if (this.send({ changed })) this.status = status;
  }

  /** The thread's connections end with it. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.heartbeat);
    await this.worker?.terminate();
  }

  private supervise(worker: Worker, ended: Promise<string>): void {
    worker.unref();
    this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT_MS).unref();
    const began = performance.now();
    void ended.then((why) => {
      if (performance.now() - began > LONGEST_PAUSE_MS) this.pauseMs = FIRST_PAUSE_MS;
      this.startAgain(why);
    });
  }

  private startAgain(why: string): void {
    if (this.closed) return;
    this.report({ level: 'error', event: 'routes', message: `The routes are down, and will be started again: ${why}` });
    setTimeout(() => {
      if (!this.closed) this.start().catch((thrown: unknown) => this.startAgain(messageOf(thrown)));
    }, this.pauseMs).unref();
    this.pauseMs = Math.min(LONGEST_PAUSE_MS, this.pauseMs * 2);
  }

  private beat(): void {
    this.send({ heapBytes: getHeapStatistics().used_heap_size });
  }

  private send(message: ToRoutes): boolean {
    try {
      this.worker?.postMessage(message);
      return true;
    } catch (thrown) {
      this.report({ level: 'error', event: 'routes', message: `The routes missed a status: ${messageOf(thrown)}` });
      return false;
    }
  }
}
