import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { cannotStart } from './cannot-start.js';

export const MOST_STDOUT_MIB = 64;
const STDERR_KEPT_BYTES = 64 * 1024;
/** From SIGTERM to SIGKILL. */
const GRACE_MS = 3000;
/** How long output is awaited after the program has exited, if something that it started still holds the pipes. */
const LINGER_MS = 250;

export interface Program {
  readonly file: string;
  readonly args: readonly string[];
  readonly directory: string;
  readonly environment: Readonly<Record<string, string | undefined>>;
}

export interface Supervision {
  readonly signal: AbortSignal;
  /** The program gets its input only once this has resolved. */
  readonly runsAs?: (pid: number) => Promise<void>;
}

export interface Outcome {
  readonly code: number | null;
  readonly signal: string | null;
  /** Why we ended it, if we did. */
  readonly stopped: 'aborted' | 'flooded' | undefined;
  readonly stdout: string;
  /** Only its last whole lines. */
  readonly stderr: string;
}

/** Runs the program in a process group of its own, which a Ctrl-C at the terminal does not reach. */
export async function runProgram(program: Program, input: string, { signal, runsAs }: Supervision): Promise<Outcome> {
  signal.throwIfAborted();
  let run: Run;
  try {
    const { file, args, directory: cwd, environment: env } = program;
    const child = spawn(file, args, { cwd, env, detached: true });
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    run = new Run(child, child.pid);
  } catch (thrown) {
    throw cannotStart(program, thrown);
  }
  const abort = (): void => run.stop('aborted');
  signal.addEventListener('abort', abort);
  try {
    await runsAs?.(run.pid);
    run.send(input);
    return await run.outcome;
  } catch (thrown) {
    run.kill('SIGKILL');
    await run.outcome;
    throw thrown;
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

class Run {
  readonly outcome: Promise<Outcome>;
  #stopped: Outcome['stopped'];
  #timer: NodeJS.Timeout | undefined;
  #ended = false;

  constructor(
    private readonly child: ChildProcessWithoutNullStreams,
    readonly pid: number,
  ) {
    // A program need not read its request; its exit code says how it went.
    child.stdin.on('error', () => undefined);
    const stdout = wholeOf(child.stdout, () => this.stop('flooded'));
    const stderr = tailOf(child.stderr);
    child.once('exit', () => {
      this.#timer ??= setTimeout(() => this.#closePipes(), LINGER_MS);
    });
    this.outcome = new Promise((resolve) => {
      child.once('close', (code, signal) => {
        clearTimeout(this.#timer);
        if (this.#stopped) this.kill('SIGKILL');
        this.#ended = true;
        resolve({ code, signal, stopped: this.#stopped, stdout: stdout(), stderr: stderr() });
      });
    });
  }

  send(input: string): void {
    if (!this.#stopped) this.child.stdin.end(input);
  }

  stop(why: NonNullable<Outcome['stopped']>): void {
    if (this.#stopped || this.#ended) return;
    // What a program that has exited left running may be the VM itself.
    if (why === 'aborted' && this.child.exitCode !== null) return;
    this.#stopped = why;
    this.kill('SIGTERM');
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.kill('SIGKILL');
      this.#closePipes();
    }, GRACE_MS);
  }

  kill(signal: NodeJS.Signals): void {
    try {
      if (!this.#ended) process.kill(-this.pid, signal);
    } catch {
      // The whole group has gone already.
    }
  }

  /** Waits for one more round of I/O, so that a busy sf still reads what the program wrote before it exited. */
  #closePipes(): void {
    setImmediate(() => {
      this.child.stdout.destroy();
      this.child.stderr.destroy();
    });
  }
}

function wholeOf(stream: Readable, onFlood: () => void): () => string {
  const chunks: Buffer[] = [];
  let bytes = 0;
  stream.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes <= MOST_STDOUT_MIB * 2 ** 20) chunks.push(chunk);
    else {
      chunks.length = 0;
      onFlood();
    }
  });
  return () => Buffer.concat(chunks).toString();
}

function tailOf(stream: Readable): () => string {
  let tail = Buffer.alloc(0);
  let isCut = false;
  stream.on('data', (chunk: Buffer) => {
    isCut ||= tail.length + chunk.length > STDERR_KEPT_BYTES;
    tail = Buffer.concat([tail, chunk]).subarray(-STDERR_KEPT_BYTES);
  });
  return () => (isCut ? tail.toString().replace(/^.*/, '') : tail.toString());
}
