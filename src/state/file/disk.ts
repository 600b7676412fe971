// File operations that survive a crash, and their failures in the operator's words.
import { mkdir, open, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { causeOf, displayPath, errorCode, Failure } from '../../diagnostics/index.js';
import type { Place } from '../format.js';
import type { StatePaths } from './paths.js';

const CHOOSE_ANOTHER = 'or choose another folder with `--state`';

export function placeOf(path: string, loss: string): Place {
  return { name: displayPath(path), restore: 'restore the file', discard: 'move it aside', loss };
}

export async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') return undefined;
    throw Failure.of(`cannot read the state in ${displayPath(path)}: ${causeOf(thrown)}`, {
      hint: `check the path and its permissions, ${CHOOSE_ANOTHER}`,
    });
  }
}

/** Runs `work`, and turns a refusal by the system into a Failure that names `path`. */
export async function writingTo<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    const code = errorCode(thrown);
    if (code === undefined) throw thrown;
    const remedy = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)
      ? 'free some space and run again; nothing that was recorded is lost'
      : `make it a folder that you can write to, ${CHOOSE_ANOTHER}`;
    throw Failure.of(`cannot write the state in ${displayPath(path)}: ${causeOf(thrown)}`, { hint: remedy });
  }
}

/** Makes a new or renamed entry of the folder durable. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  try {
    await handle.sync();
  } catch (thrown) {
    // Some network and shared file systems cannot sync a folder.
    if (!['EINVAL', 'ENOTSUP'].includes(errorCode(thrown) ?? '')) throw thrown;
  } finally {
    await handle.close();
  }
}

/** `lastCheck` runs once the new content lies beside the file, and may throw to keep the old. */
export async function replaceFile(path: string, content: string | Buffer, lastCheck?: () => void): Promise<void> {
  const { default: writeFileAtomic } = await import('write-file-atomic');
  // The library takes a short write for a whole one, so a full disk would leave half a file. Node's writeFile does not.
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the hook is awaited, though its type says not
  await writeFileAtomic(path, '', { tmpfileCreated: (draft) => writeFile(draft, content).then(lastCheck) });
  await syncFolder(dirname(path));
}

/** A folder that was there already may hold the user's own files, so only one that is made here is hidden from git. */
export async function createFolders({ location, folder }: StatePaths): Promise<void> {
  for (const path of [location, folder]) {
    if ((await mkdir(path, { recursive: true })) === undefined) continue;
    const ignore = join(path, '.gitignore');
    await writeFile(ignore, '*\n').catch(async (thrown: unknown) => {
      // The next run would take the folder for the user's own.
      await rm(ignore, { force: true });
      await rmdir(path).catch(() => undefined);
      throw thrown;
    });
    await syncFolder(dirname(path));
  }
}
