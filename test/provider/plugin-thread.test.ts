import { describe, expect, test } from 'vitest';
// The thread needs compiled code.
import { loadPlugin } from '../../dist/src/provider/plugin/load.js';
import { definitionsFor } from '../../dist/src/workspace/built-in-providers.js';
import { folderWith } from '../support/folders.js';
import { pluginWith } from '../support/plugins.js';

const CONTEXT = { fleet: 'shop', directory: '/', environment: {}, settings: {} };
const load = (text, limits = {}) =>
  loadPlugin('./p.mjs', folderWith({ 'p.mjs': text }), [], { load: 60, open: 60, answer: 60, ...limits });

async function creating(body, more = {}) {
  const provider = await (await load(pluginWith({ methods: `create(request) { ${body} }` }))).open(CONTEXT);
  const request = { signal: new AbortController().signal, progress: () => {}, runsAs: async () => {} };
  return provider.create({ host: { name: 'h' }, vm: { name: 'db' }, ...request, ...more });
}

describe('a plugin that never answers', () => {
  test.each(['for (;;);', 'await new Promise(() => {});'])('as it loads, with `%s`, is given up', async (text) => {
    await expect(load(text, { load: 0.3 })).rejects.toThrow('`./p.mjs`: it did not finish within 0.3 s');
  });

  test('in `open` is given up', async () => {
    const plugin = await load(pluginWith({ members: 'open: () => new Promise(() => {})' }), { open: 0.1 });
    await expect(plugin.open(CONTEXT)).rejects.toThrow('within 0.1 s');
  });

  test('in `disruption` is given up', async () => {
    const plugin = await load(pluginWith({ members: 'disruption() { for (;;); }' }), { answer: 0.1 });
    expect(() => plugin.disruption({})).toThrow('failed in `disruption`: it did not finish within 0.1 s');
  });

  test('in a schema is given up', async () => {
    const members = `settings: { vm: { image: { '~standard': { validate() { for (;;); } } } } }`;
    const { settings } = await load(pluginWith({ members }), { answer: 0.1 });
    await expect(settings.vm.image['~standard'].validate(1)).rejects.toThrow('schema for `image` failed');
  });

  test('in a call is left, unsure, after the abort', async () => {
    const controller = new AbortController();
    const more = { signal: controller.signal, progress: () => controller.abort() };
    await expect(
      creating('request.progress("x"); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0);', more),
    ).rejects.toMatchObject({ unsure: true });
  });
});

describe('a call', () => {
  test('tells of its progress, and hears of an abort', async () => {
    const controller = new AbortController();
    const body = `request.progress('copying');
      return new Promise((_, reject) => { request.signal.onabort = () => reject(new Error('wound up')); });`;
    const progress = (text) => text === 'copying' && controller.abort();
    await expect(creating(body, { signal: controller.signal, progress })).rejects.toThrow('wound up');
  });

  test('waits for `runsAs`, and fails with the very error that it gave', async () => {
    const pids = [];
    await creating('return request.runsAs(42)', { runsAs: async (pid) => pids.push(pid) });
    expect(pids).toEqual([42]);
    const refusal = new Error('the lock is lost');
    await expect(creating('return request.runsAs(42)', { runsAs: () => Promise.reject(refusal) })).rejects.toBe(
      refusal,
    );
  });

  test.each([
    [`throw Object.assign(new Error('busy'), { retryable: true })`, 'busy', { retryable: true }],
    [`return new Promise(() => setTimeout(() => { throw new Error('late'); }))`, 'not caught: late', { unsure: true }],
    [`Promise.reject(new Error('lost')); return new Promise(() => {})`, 'not caught: lost', { unsure: true }],
    ['process.exit(3)', 'process.exit(3)', { unsure: true }],
  ])('fails on `%s`', async (body, message, flags) => {
    await expect(creating(body)).rejects.toMatchObject({ message: expect.stringContaining(message), ...flags });
  });
});

test('a fleet without a model gets its plugins, or hears which is missing', async () => {
  const fleet = { providers: new Map([['lab', { name: 'lab', type: './p.mjs' }]]) };
  const definitions = await definitionsFor(fleet, folderWith({ 'p.mjs': pluginWith() }));
  expect([...definitions.keys()]).toEqual(expect.arrayContaining(['local', 'exec', './p.mjs']));
  await expect(definitionsFor(fleet, folderWith())).rejects.toThrow('provider `lab`: there is no plugin at');
});
