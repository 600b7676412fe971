import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
// The thread needs compiled code.
import { Connections, Secrets } from '../../dist/src/provider/index.js';
import { definitionsFor } from '../../dist/src/workspace/built-in-providers.js';
import { folderWith } from '../support/folders.js';
import { pluginWith } from '../support/plugins.js';

/** It reports its thread, and how often it was opened there. A host's name says what else it does. */
const PLUGIN = `import { threadId } from 'node:worker_threads';
let opens = 0;
const observe = (settings) => ({ host }) => {
  if (host.name === 'exit') process.exit(1);
  if (host.name === 'loop') for (;;);
  return { vms: { it: { cpu: 1, memory: 1, running: true, outputs: { threadId, opens, ...settings } } } };
};
${pluginWith({ members: 'open: ({ settings }) => ({ create: put, resize: put, update: put, migrate: put, delete: put, n: opens++, observe: observe(settings) })' })}`;

/** Loads the plugin as a model does, and gives a way to ask a host. */
async function connect(folder, settings = {}) {
  const hosts = new Map(['h', 'exit', 'loop'].map((name) => [name, { name, provider: 'lab', settings: {} }]));
  const fleet = {
    name: 'shop',
    providers: new Map([['lab', { name: 'lab', type: './p.mjs', settings }]]),
    hosts,
    vms: new Map(),
  };
  const connections = new Connections(fleet, folder, await definitionsFor(fleet, folder), new Secrets(folder, {}));
  return async (name = 'h', signal = undefined) => {
    const { provider, host } = await connections.to(name);
    return (await provider.observe({ host, signal })).vms.it.outputs;
  };
}

test('a model that is loaded again keeps its thread, and its provider until the settings change', async () => {
  const folder = folderWith({ 'p.mjs': PLUGIN });
  const ask = await connect(folder, { zone: 'a' });
  const first = await ask();
  expect(await (await connect(folder, { zone: 'a' }))()).toEqual(first);
  expect(await (await connect(folder, { zone: 'b' }))()).toEqual({ ...first, opens: 2, zone: 'b' });
  expect(await ask()).toEqual({ ...first, opens: 3 });
});

test('a plugin that has been edited is imported again, unless it is broken', async () => {
  const folder = folderWith({ 'p.mjs': PLUGIN });
  const ask = await connect(folder);
  const first = await ask();
  writeFileSync(join(folder, 'p.mjs'), 'let = = 1');
  await expect(connect(folder)).rejects.toThrow('cannot load the plugin');
  expect(await ask()).toEqual(first);
  writeFileSync(join(folder, 'p.mjs'), PLUGIN.replace('threadId, opens', 'edited: true'));
  expect([await (await connect(folder))(), await ask()]).toEqual([{ edited: true }, { edited: true }]);
});

test('a thread that has died is replaced', async () => {
  const ask = await connect(folderWith({ 'p.mjs': PLUGIN }));
  const { threadId } = await ask();
  await expect(ask('exit')).rejects.toMatchObject({ misbehaved: true });
  expect((await ask()).threadId).toBeGreaterThan(threadId);
});

test('a thread that is stuck is replaced', async () => {
  const ask = await connect(folderWith({ 'p.mjs': PLUGIN }));
  const { threadId } = await ask();
  await expect(ask('loop', AbortSignal.timeout(50))).rejects.toThrow('did not stop');
  const threadNow = async () => (await ask('h', AbortSignal.timeout(500))).threadId;
  await expect.poll(threadNow, { timeout: 60_000 }).toBeGreaterThan(threadId);
});
