import { createHmac } from 'node:crypto';
import { accessSync, constants, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ProviderContext } from '../../src/provider/api.js';
import { failure } from './errors.js';
import type { Program } from './settings.js';

/** The settings may hold secrets, so this is all that is stored of them. */
export function digestOf({ file, args, env, cwd }: Program, salt: string): string {
  const variables = Object.entries(env).sort(([a], [b]) => (a < b ? -1 : 1));
  // `cwd` stays relative, so that moving the model's folder restarts nothing.
  return createHmac('sha256', salt)
    .update(JSON.stringify([file, args, variables, join(cwd, '.')]))
    .digest('hex');
}

function whyNotRunnable(path: string, file: string): Error | undefined {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile() ? undefined : new Error(`cannot start \`${file}\`: it is not a file`);
  } catch (thrown) {
    return failure(`start \`${file}\``, thrown);
  }
}

/** Called before anything is stopped, so that a slip in the model does not end a process that works. */
export function assertStartable({ file, env, cwd }: Program, { directory, environment }: ProviderContext): void {
  const folder = resolve(directory, cwd);
  try {
    accessSync(`${folder}/.`, constants.X_OK);
  } catch (thrown) {
    throw failure(`use ${folder} as \`cwd\``, thrown);
  }
  if (file.includes('/')) {
    const objection = whyNotRunnable(resolve(folder, file), file);
    if (objection) throw objection;
    return;
  }
  const searched = (env.PATH ?? environment.PATH ?? '/usr/bin:/bin').split(':');
  if (searched.some((entry) => !whyNotRunnable(resolve(folder, entry, file), file))) return;
  const advice = /\s/.test(file) ? '; make each argument its own item of `command`' : '';
  throw new Error(`cannot start \`${file}\`: no such program is on the PATH${advice}`);
}
