// Who holds a lock. This text only names the holder: the lock itself is the kernel's, or the database's.
import { hostname, userInfo } from 'node:os';
import * as v from 'valibot';
import { FORMAT_VERSION } from './format.js';

const holder = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ user: v.string(), machine: v.string(), pid: v.number(), command: v.string(), since: v.string() }),
);

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // Containers often run under an id that has no account.
    return `uid ${process.getuid?.() ?? 'unknown'}`;
  }
}

function machineName(): string {
  try {
    return hostname();
  } catch {
    return 'an unknown machine';
  }
}

export function whoAmI(): { user: string; machine: string } {
  return { user: userName(), machine: machineName() };
}

export function encodeHolder(commandLine: string): string {
  // The URL of a database may hold its password.
  const command = commandLine.replace(/(postgres(?:ql)?:).*/is, '$1…');
  const self = { ...whoAmI(), pid: process.pid, command, since: new Date().toISOString() };
  return `${JSON.stringify({ version: FORMAT_VERSION, ...self })}\n`;
}

export function describeHolder(text: string): string | undefined {
  const result = v.safeParse(holder, text);
  if (!result.success) return undefined;
  const { user, machine, pid, command, since } = result.output;
  return `${user} on ${machine} (pid ${pid}, \`${command}\`, since ${since.replace(/\.\d+Z$/, 'Z')})`;
}
