import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { local } from '../../../providers/local/index.js';
import { folderWith } from '../../support/folders.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export function isAlive(pid) {
  const state = spawnSync('ps', ['-o', 'state=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim();
  return state !== '' && !state.startsWith('Z');
}

export async function kill(pid) {
  process.kill(pid, 'SIGKILL');
  await eventually(() => expect(isAlive(pid)).toBe(false));
}

/** A group leader that is nobody's VM. */
export function bystander(script = 'exec sleep 600', options = {}) {
  const child = spawn('sh', ['-c', script], { detached: true, stdio: 'ignore', ...options });
  onTestFinished(() => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The test has ended it already.
    }
  });
  return child.pid;
}

export const shell = (script, more = {}) => ({ command: ['sh', '-c', script], ...more });
export const SLEEPER = { command: ['sleep', 600] };

/** A provider in a folder of its own, with short ways to call it. Its VMs are deleted when the test ends. */
export async function openLab({
  fleet = 'shop',
  settings = {},
  directory = folderWith(),
  environment = process.env,
} = {}) {
  const provider = await local.open({ fleet, directory, environment, settings });
  const { signal } = new AbortController();
  const used = new Map();
  const request = (host, name, vmSettings = {}, more = {}) => {
    used.set(JSON.stringify([host, name]), [host, name]);
    const vm = { name, cpu: 1, memory: 64, resources: {}, settings: vmSettings, mark: 'mark', ...more };
    return { host: { name: host, settings: {} }, vm, signal, progress: () => {} };
  };
  const step =
    (action) =>
    (...args) =>
      provider[action](request(...args));
  const observe = (host, metrics = false) => provider.observe({ host: { name: host, settings: {} }, signal, metrics });
  const path = (...parts) => join(directory, ...parts);
  const recordPath = (host, name) => path('.sf-hosts', host, name, 'vm.json');

  // Some tests end with a record that cannot be read, or that is another fleet's.
  onTestFinished(() => Promise.allSettled([...used.values()].map((vm) => step('delete')(...vm, { stopTimeout: 0 }))));
  return {
    provider,
    directory,
    path,
    recordPath,
    request,
    observe,
    create: step('create'),
    resize: step('resize'),
    update: step('update'),
    delete: step('delete'),
    migrate: (from, to, ...vm) => provider.migrate({ ...request(from, ...vm), to: request(to, ...vm).host }),
    vm: async (host, name) => (await observe(host)).vms[name],
    pid: async (host, name) => (await observe(host)).vms[name].outputs.pid,
    /** The lines of a file that a workload writes, once there are that many. */
    lines: (file, count = 1) =>
      eventually(() => {
        const lines = existsSync(path(file)) ? readFileSync(path(file), 'utf8').split('\n').slice(0, -1) : [];
        expect(lines.length).toBeGreaterThanOrEqual(count);
        return lines;
      }),
    editRecord(host, name, edit) {
      const record = JSON.parse(readFileSync(recordPath(host, name), 'utf8'));
      edit(record);
      writeFileSync(recordPath(host, name), JSON.stringify(record));
    },
  };
}
