// One run of the virsh program, and so one connection to a host.
import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MOST_OUTPUT_BYTES = 256 * 2 ** 20;
/** Linux refuses an argument above 128 KiB. */
const LONGEST_ARGUMENT_BYTES = 120_000;
/** These would add to what virsh prints, or write it to a file. */
const NOISY_VARIABLES = /^(VIRSH_(DEBUG|LOG_FILE)|LIBVIRT_(DEBUG|LOG_.*)|LANGUAGE)$/;

export const FIRST_FILE_DESCRIPTOR = 3;

export interface Launch {
  readonly uri: string;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly directory: string;
  readonly signal: AbortSignal;
}

export interface Supervision {
  readonly limitMs: number;
  readonly runsAs?: ((pid: number) => Promise<void>) | undefined;
}

export interface Printed {
  readonly stdout: string;
  readonly stderr: string;
  readonly timedOut: boolean;
}

/** `files` are open in virsh from `FIRST_FILE_DESCRIPTOR` on. */
export async function runVirsh(
  launch: Launch,
  script: string,
  files: readonly (string | Uint8Array)[],
  { limitMs, runsAs }: Supervision,
): Promise<Printed> {
  const { execa } = await import('execa');
  launch.signal.throwIfAborted();
  const handles: FileHandle[] = [];
  // On stdin, virsh takes the script for a user's typing, and would add it to that user's history.
  const cache = Buffer.byteLength(script) > LONGEST_ARGUMENT_BYTES ? await scratchFolder() : undefined;
  try {
    for (const content of files) handles.push(await namelessFile(content));
    const inherited = Object.entries(launch.environment).filter(([name]) => !NOISY_VARIABLES.test(name));
    const child = execa('virsh', ['--quiet', `--connect=${launch.uri}`, ...(cache ? [] : [script])], {
      cwd: launch.directory,
      env: { ...Object.fromEntries(inherited), LC_ALL: 'C', ...(cache && { XDG_CACHE_HOME: cache }) },
      extendEnv: false,
      // execa's types know only the descriptors below 10.
      stdio: ['pipe', 'pipe', 'pipe', ...handles.map(({ fd }) => fd as 3)],
      input: cache ? `${script}\n` : '',
      // Out of reach of Ctrl-C, and with no terminal at which ssh could ask for a password.
      detached: true,
      maxBuffer: MOST_OUTPUT_BYTES,
      stripFinalNewline: false,
      reject: false,
    });
    const limit = AbortSignal.timeout(limitMs);
    const end = (): void => endGroup(child.pid);
    for (const signal of [limit, launch.signal]) signal.addEventListener('abort', end);
    try {
      if (launch.signal.aborted) end();
      if (child.pid !== undefined) await runsAs?.(child.pid);
      const { stdout, stderr, code } = await child;
      launch.signal.throwIfAborted();
      if (child.pid === undefined) throw cannotStart(code);
      return { stdout, stderr, timedOut: limit.aborted };
    } catch (thrown) {
      if (child.exitCode === null && child.signalCode === null) end();
      throw thrown;
    } finally {
      for (const signal of [limit, launch.signal]) signal.removeEventListener('abort', end);
    }
  } finally {
    await Promise.all(handles.map((handle) => handle.close()));
    if (cache) await rm(cache, { recursive: true, force: true });
  }
}

const scratchFolder = (): Promise<string> => mkdtemp(join(tmpdir(), 'sf-virsh-'));

/** It may hold a secret. With no name, nothing of it is left however sf ends. */
async function namelessFile(content: string | Uint8Array): Promise<FileHandle> {
  const folder = await scratchFolder();
  const handle = await open(join(folder, 'input'), 'wx+', 0o600).finally(() => rm(folder, { recursive: true }));
  try {
    const bytes = Buffer.from(content);
    // At stated positions, since on some systems the reader shares this handle's own.
    for (let at = 0; at < bytes.length;) at += (await handle.write(bytes, at, bytes.length - at, at)).bytesWritten;
    return handle;
  } catch (thrown) {
    await handle.close();
    throw thrown;
  }
}

/** The group takes in ssh, which would otherwise go on trying to connect. */
function endGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(-leader, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

function cannotStart(code: string | undefined): Error {
  return new Error(
    code === 'ENOENT'
      ? '`virsh` is not installed on this machine; it is in the package libvirt-clients or libvirt-client'
      : `cannot start \`virsh\` on this machine (${code ?? 'no cause was given'})`,
  );
}
