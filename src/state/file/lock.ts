// The kernel ties this lock to an open file. It ends when the holder does and never sooner, and Node closes the file
// in every program that it starts. The file is never removed: two processes could then each lock a file of that name.
import { closeSync, constants, fstatSync, ftruncateSync, openSync, statSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { displayPath, Failure, messageOf } from '../../diagnostics/index.js';
import { describeHolder, encodeHolder } from '../holder.js';
import type { LockOptions } from '../store.js';
import { waitForLock } from '../wait-for-lock.js';

export interface FileLock {
  /** Throws if someone has removed the file, since another run could then take a lock of its own. */
  assertHeld(): void;
  release(): void;
}

async function loadKernelLock(): Promise<(fd: number) => boolean> {
  try {
    return (await import('fs-native-extensions')).tryLock;
  } catch (thrown) {
    throw Failure.of(`cannot lock the state on ${process.platform} ${process.arch}`, {
      notes: [{ message: messageOf(thrown).split('\n', 1).join('') }],
      hint: 'locking needs Linux with glibc, macOS or Windows, on x64 or arm64',
    });
  }
}

/** Does not wait. */
export async function tryFileLock(path: string, command: string): Promise<FileLock | undefined> {
  const tryLock = await loadKernelLock();
  const fd = openSync(path, constants.O_RDWR | constants.O_CREAT);
  let taken = false;
  try {
    if (!tryLock(fd)) return undefined;
    ftruncateSync(fd);
    writeFileSync(fd, encodeHolder(command));
    taken = true;
  } finally {
    if (!taken) closeSync(fd);
  }
  return {
    assertHeld() {
      const named = statSync(path, { bigint: true, throwIfNoEntry: false });
      if (named?.ino === fstatSync(fd, { bigint: true }).ino) return;
      throw Failure.of(`the lock ${displayPath(path)} was removed while this run held it`, {
        hint: 'run again; the hosts are the truth, so no VM is lost',
      });
    },
    release() {
      try {
        ftruncateSync(fd);
      } finally {
        closeSync(fd);
      }
    },
  };
}

export function holderOf(path: string): Promise<string | undefined> {
  return readFile(path, 'utf8').then(describeHolder, () => undefined);
}

export function acquireLock(path: string, options: LockOptions): Promise<FileLock> {
  return waitForLock(
    { take: () => tryFileLock(path, options.command), holder: () => holderOf(path), lingersMs: 0 },
    options,
  );
}
