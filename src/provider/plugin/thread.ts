import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { VmRequest } from '../api.js';
import { errorFrom, faultOf, type Fault } from '../thrown.js';
import type { DirectLine, FromPlugin, Question, Result, Task, ToPlugin } from './messages.js';

/** How long a plugin may take to wind up a call that was aborted. */
const GRACE_MS = 3000;

/** The parts of a request that cannot be copied to another thread. */
type Hooks = Partial<Pick<VmRequest, 'signal' | 'progress' | 'warn' | 'runsAs'>>;

interface Pending extends Hooks {
  readonly settle: (result: Result) => void;
  /** What `runsAs` rejected with. The call fails with this very error. */
  refusal?: Error;
}

const tooSlow = (seconds: number): Fault => ({ message: `it did not finish within ${seconds} s`, misbehaved: true });

/** sf's end of the thread that a plugin runs on. It keeps sf alive only while an answer is awaited. */
export class PluginThread {
  readonly #worker: Worker;
  readonly #line: DirectLine;
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  #death: Fault | undefined;
  /** When it was told to forget a call, if it has not answered that. */
  #silentSince: number | undefined;
  #isRetired = false;

  constructor(private readonly print: (text: string) => void) {
    const { port1, port2 } = new MessageChannel();
    const bell = new Int32Array(new SharedArrayBuffer(4));
    this.#line = { port: port1, bell };
    this.#worker = new Worker(new URL('worker.js', import.meta.url), {
      workerData: { port: port2, bell } satisfies DirectLine,
      transferList: [port2],
    })
      .on('message', (message: FromPlugin) => this.#receive(message))
      .on('error', (thrown) => this.#die({ message: `it crashed: ${faultOf(thrown).message}`, misbehaved: true }))
      .on('exit', (code) => this.#die({ message: `it called \`process.exit(${code})\``, misbehaved: true }));
    this.#worker.unref();
  }

  /** False once it has died. One that is stuck dies here, if nobody waits for it any more. */
  checkAlive(): boolean {
    const isStuck = this.#silentSince !== undefined && performance.now() - this.#silentSince > GRACE_MS;
    if (isStuck && [...this.#pending.values()].every(({ signal }) => signal?.aborted))
      this.#die({ message: 'its thread is stuck', misbehaved: true });
    return this.#death === undefined;
  }

  /** Ends it once its calls have ended. */
  retire(): void {
    this.#isRetired = true;
    if (this.#pending.size === 0) this.#die({ message: 'its thread was ended', misbehaved: true });
  }

  /** The time limit is the caller's, through `signal`. */
  run(task: Task, hooks: Hooks = {}): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const { signal } = hooks;
      signal?.throwIfAborted();
      if (this.#death) throw errorFrom(this.#death);
      const id = this.#nextId++;
      this.#send({ type: 'start', id, task });
      let grace: NodeJS.Timeout | undefined;
      const abort = (): void => {
        this.#send({ type: 'abort', id });
        const fault: Fault = { message: 'it did not stop when it was told to', unsure: true, misbehaved: true };
        grace = setTimeout(() => {
          this.#send({ type: 'forget', id });
          this.#silentSince ??= performance.now();
          settle({ fault });
        }, GRACE_MS);
      };
      const settle = (result: Result): void => {
        const refusal = this.#pending.get(id)?.refusal;
        clearTimeout(grace);
        signal?.removeEventListener('abort', abort);
        this.#pending.delete(id);
        if (this.#pending.size === 0) this.#worker.unref();
        if (this.#isRetired) this.retire();
        if (result.fault) reject(refusal ?? errorFrom(result.fault));
        else resolve(result.value);
      };
      signal?.addEventListener('abort', abort);
      this.#pending.set(id, { ...hooks, settle });
      this.#worker.ref();
    });
  }

  /** Past the limit the thread is ended, since nothing else stops an endless loop. */
  async runWithin(seconds: number, task: Task): Promise<unknown> {
    const timer = setTimeout(() => this.#die(tooSlow(seconds)), seconds * 1000);
    try {
      return await this.run(task);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Blocks until the plugin has answered. */
  answerWithin(seconds: number, question: Question): unknown {
    if (this.#death) throw errorFrom(this.#death);
    const { port, bell } = this.#line;
    Atomics.store(bell, 0, 0);
    port.postMessage(question);
    const deadline = performance.now() + seconds * 1000;
    // The ring for the last answer may come only now, so the bell's value decides, not the waking.
    while (Atomics.load(bell, 0) === 0 && performance.now() < deadline)
      Atomics.wait(bell, 0, 0, deadline - performance.now());
    const result = receiveMessageOnPort(port)?.message as Result | undefined;
    if (result?.fault) throw errorFrom(result.fault);
    if (result) return result.value;
    const fault = Atomics.load(bell, 0) === 0 ? tooSlow(seconds) : { message: 'it called `process.exit`' };
    this.#die(fault);
    throw errorFrom(fault);
  }

  #send(message: ToPlugin): void {
    this.#worker.postMessage(message);
  }

  #receive(message: FromPlugin): void {
    if (message.type === 'print') return this.print(message.text);
    if (message.type === 'forgotten') return void (this.#silentSince = undefined);
    const pending = this.#pending.get(message.id);
    if (message.type === 'runsAs') void this.#record(message.id, message.pid, pending);
    else if ('text' in message) pending?.[message.type]?.(message.text);
    else pending?.settle(message.result);
  }

  async #record(id: number, pid: number, pending: Pending | undefined): Promise<void> {
    try {
      if (!pending) throw new Error('sf no longer waits for this call');
      await pending.runsAs?.(pid);
      this.#send({ type: 'recorded', id, pid });
    } catch (thrown) {
      if (pending && thrown instanceof Error) pending.refusal = thrown;
      this.#send({ type: 'recorded', id, pid, fault: faultOf(thrown) });
    }
  }

  #die(fault: Fault): void {
    this.#death ??= fault;
    for (const { settle } of this.#pending.values()) settle({ fault: { ...fault, unsure: true } });
    void this.#worker.terminate();
  }
}
