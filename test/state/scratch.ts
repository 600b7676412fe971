import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { NOTHING_REMEMBERED, openStateStore } from '../../src/state/index.js';
import { folderWith } from '../support/folders.js';

export const NOW = { command: 'sf apply', timeoutMs: 0 };
export const AWKWARD = `\0 \ud800 '"; DROP TABLE x; -- $1 \\u0000 {a,b} NULL \r\n\u2028 東京 😀`;
/** For `elsewhere`: says `held`, and then never runs again. */
export const BLOCK = `(await import('node:fs')).writeSync(1, 'held\\n'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;

const TIME = '2026-03-01T10:00:00.000Z';
const FILES = {
  state: 'state.json',
  journal: 'journal.jsonl',
  lastJournal: 'journal.last.jsonl',
  history: 'history.jsonl',
  memory: 'memory.json',
  decisions: 'decisions.jsonl',
};

export const seenOn = (host) => ({ host, size: { cpu: 1, memory: 64, resources: {} }, protect: false, dependsOn: [] });
export const stateOf = (placement) => ({
  hosts: Object.values(placement),
  vms: new Map(Object.entries(placement).map(([vm, host]) => [vm, seenOn(host)])),
  unfinished: [],
});
export const entry = (event, vm, host = 'h1', more = {}) => {
  return { event, step: `s-${vm}`, action: 'create', vm, host, sighting: seenOn(host), time: TIME, ...more };
};
export const run = (id, more = {}) => {
  return {
    id,
    command: 'apply',
    user: 'ann',
    machine: 'desk',
    started: TIME,
    outcome: 'unfinished',
    steps: [],
    ...more,
  };
};
export const decision = (subject, more = {}) => {
  return { time: TIME, topic: 'policy', subject, outcome: 'applied', message: `${subject} has acted`, ...more };
};
export const actedAt = (time) => ({ ...NOTHING_REMEMBERED, policies: new Map([['grow', { actedAt: time }]]) });
export const placementIn = ({ vms }) => Object.fromEntries([...vms].map(([vm, { host }]) => [vm, host]));

export async function expectDeposed(leadership) {
  const lost = { name: 'Failure', message: expect.stringContaining('no longer leads') };
  await expect(leadership.remember(actedAt(666))).rejects.toMatchObject(lost);
  await expect(leadership.decide([decision('late')])).rejects.toMatchObject(lost);
  await expect(leadership.confirm()).rejects.toMatchObject(lost);
  await leadership.release();
}

/** The state of the fleet `shop`, in a folder that goes when the test ends. */
export function scratch(parent = folderWith()) {
  const location = join(parent, '.sf');
  const file = (name) => join(location, 'shop', name);
  return {
    ...storeAt(location, parent),
    file,
    /** Writes a part of the state behind the store's back. */
    plant: (part, ...texts) => writeFileSync(file(FILES[part]), texts.join('')),
    /** Changes the text of the state by hand, and leaves the file's time as it was. */
    edit(from, to) {
      const path = file(FILES.state);
      const { atime, mtime } = statSync(path);
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll(from, to));
      utimesSync(path, atime, mtime);
    },
    wipe: () => rmSync(location, { recursive: true }),
    stored: (part) => readFileSync(file(FILES[part]), 'utf8'),
  };
}

export function storeAt(location, parent = folderWith()) {
  const store = openStateStore(location, 'shop');
  return {
    parent,
    location,
    store,
    async lock(options = NOW) {
      const locked = await store.lock(options);
      onTestFinished(() => locked.release());
      return locked;
    },
    async lead() {
      const { leadership, leader } = await store.lead();
      if (!leadership) throw new Error(`the lead is with ${leader}`);
      onTestFinished(() => leadership.release());
      return leadership;
    },
    /** Runs `body` in another process, where `store` is this store. `setup` is a shell command to run before it. */
    elsewhere(body, setup = ':') {
      const script = `
        import { openStateStore } from '${new URL('../../dist/src/state/index.js', import.meta.url)}';
        const store = openStateStore(${JSON.stringify(location)}, 'shop');
        ${body}`;
      const args = ['-c', `${setup}; exec "$0" --input-type=module -e "$1"`, process.execPath, script];
      const child = spawn('sh', args, { cwd: parent, stdio: ['ignore', 'pipe', 'inherit'] });
      const ended = once(child, 'exit').then(([code]) => code);
      const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      const kill = () => (child.kill('SIGKILL'), ended);
      onTestFinished(kill);
      return { child, ended, kill, nextLine: async () => (await lines.next()).value };
    },
  };
}
