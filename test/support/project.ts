import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'bin/run.js');

export function isAlive(pid) {
  try {
    // A container without an init process keeps its orphans as zombies.
    if (existsSync('/proc/self')) return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A temporary folder in which the built CLI runs. Files that are no text are written as YAML. */
export function project(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sf test é ')));
  const path = (...parts) => join(folder, ...parts);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === 'string' ? content : stringify(content, { aliasDuplicateObjects: false }),
    );
  };
  const run = (args, { env, ...options } = {}) =>
    execa(process.execPath, [CLI, ...args], {
      cwd: folder,
      reject: false,
      stdin: 'ignore',
      env: { SF_STATE: undefined, ...env },
      ...options,
    });
  const sf = (...args) => run(args);
  const ok = async (...args) => {
    const result = await sf(...args);
    if (result.exitCode !== 0) throw new Error(`sf ${args.join(' ')} failed:\n${result.stdout}\n${result.stderr}`);
    return result.stdout;
  };
  const json = async (...args) => JSON.parse(await ok(...args, '--json'));

  for (const [name, content] of Object.entries(files)) write(name, content);
  onTestFinished(async () => {
    const homes = readdirSync(folder, { recursive: true }).filter((name) => basename(name) === '.sf-hosts');
    for (const home of homes) await run(['destroy', '-y', path(dirname(home))]);
    rmSync(folder, { recursive: true, force: true });
  });
  return { folder, path, write, run, sf, ok, json };
}

export function exampleProject() {
  const example = project();
  cpSync(join(ROOT, 'examples/three-tier'), example.folder, {
    recursive: true,
    filter: (path) => !basename(path).startsWith('.'),
  });
  return example;
}
