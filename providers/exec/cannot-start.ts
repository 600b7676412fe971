import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Program } from './run-program.js';

/** This machine is short of processes, memory or file handles, which may pass. */
const PASSING = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM', 'ETXTBSY'];

/** The system says "no such file" both for a missing program and for a missing interpreter, so this looks closer. */
export function cannotStart(program: Program, thrown: unknown): Error {
  const { code = '', message } = thrown as NodeJS.ErrnoException;
  const cause = (['ENOENT', 'EACCES', 'ENOEXEC', 'ENOTDIR'].includes(code) && causeOf(program, code)) || message;
  const error = new Error(`cannot start \`${program.file}\`: ${cause}`);
  return PASSING.includes(code) ? Object.assign(error, { retryable: true }) : error;
}

function causeOf({ file, directory, environment }: Program, code: string): string | undefined {
  if (!existsSync(directory)) return `the model's folder, ${directory}, does not exist`;
  const isPath = file.includes('/');
  const folders = isPath ? ['.'] : (environment.PATH ?? '').split(delimiter);
  const path = folders.map((folder) => resolve(directory, folder, file)).find((one) => existsSync(one));
  if (path === undefined) {
    if (!isPath && existsSync(resolve(directory, file))) return `it is not on the PATH; write \`./${file}\``;
    const missing = isPath ? `there is no such file as ${resolve(directory, file)}` : 'it is not on the PATH';
    return /\s/.test(file) ? `${missing}; give each argument as an item of its own in \`command\`` : missing;
  }
  if (statSync(path).isDirectory()) return 'it is a folder';
  if (code === 'EACCES') return 'it is not executable; run `chmod +x` on it, or put its interpreter first in `command`';
  const line = firstLineOf(path);
  if (!line.startsWith('#!')) return 'it has no `#!` line, and is not a program for this machine';
  if (line.endsWith('\r')) return 'it has Windows line endings (CRLF); save it with LF';
  return `the interpreter in its first line, \`${line}\`, does not exist`;
}

function firstLineOf(path: string): string {
  const start = Buffer.alloc(256);
  try {
    const descriptor = openSync(path, 'r');
    const length = readSync(descriptor, start);
    closeSync(descriptor);
    return start.toString('utf8', 0, length).split('\n')[0] ?? '';
  } catch {
    return '';
  }
}
