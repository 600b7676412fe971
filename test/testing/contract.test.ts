import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { local } from '../../providers/local/index.js';
import { providerContract } from '../../src/testing/index.js';

const hosts = [{ name: 'h1' }, { name: 'h2' }];

// The exec provider takes the checks in test/commands/plugins.test.ts.
describe('the local provider:', () => {
  const directory = mkdtempSync(join(tmpdir(), 'sf-test-'));
  afterAll(() => rmSync(directory, { recursive: true }));
  const command = ['sh', '-c', 'echo $$ > "$SF_VM.pid"; exec sleep 600'];
  const checks = providerContract(local, {
    directory,
    hosts,
    vmSettings: { command },
    changedVmSettings: { command, env: { CHANGED: 1 } },
    stop: (_, vm) => process.kill(Number(readFileSync(join(directory, `${vm}.pid`), 'utf8'))),
  });
  for (const { name, run } of checks) test(name, run);
});

/** A sound provider in memory, with some methods replaced by those that `plant` gives. */
function simulated(plant = () => ({})) {
  const vms = { h1: { theirs: { cpu: 1, memory: 1, running: true } }, h2: {} };
  const amend = (host, vm, changes) => void Object.assign(vms[host.name][vm.name], changes);
  const sound = {
    observe: ({ host }) => ({ vms: vms[host.name] }),
    create: ({ host, vm }) => void (vms[host.name][vm.name] ??= { ...vm, running: true }),
    resize: ({ host, vm }) => amend(host, vm, { cpu: vm.cpu, memory: vm.memory }),
    update: ({ host, vm, adopt }) => amend(host, vm, adopt ? { mark: vm.mark } : { ...vm, running: true }),
    migrate({ host, vm, to }) {
      vms[to.name][vm.name] ??= vms[host.name][vm.name];
      delete vms[host.name][vm.name];
    },
    delete: ({ host, vm }) => void delete vms[host.name][vm.name],
  };
  const definition = { apiVersion: 1, open: () => ({ ...sound, ...plant(sound, vms) }) };
  const stop = (host, vm) => void (vms[host][vm].running = false);
  return { vms, definition, options: { hosts, stop, timeoutSeconds: 0.05 } };
}

async function faultsOf({ definition, options }) {
  const faults = [];
  for (const { run } of providerContract(definition, options)) await run().catch(({ message }) => faults.push(message));
  return faults.join('\n');
}

test('a provider that is sound, though slow to show effects and sometimes busy, passes and is left as it was', async () => {
  let calls = 0;
  const { vms, definition, options } = simulated((sound) => ({
    create: (request) => void (vms.h1[request.vm.name] ?? setTimeout(sound.create, 0, request)),
    resize: (request) => (calls++ === 0 ? Promise.reject({ message: 'busy', retryable: true }) : sound.resize(request)),
  }));
  expect(await faultsOf({ definition, options: { ...options, timeoutSeconds: 60 } })).toBe('');
  expect([Object.keys(vms.h1), Object.keys(vms.h2)]).toEqual([['theirs'], []]);
});

const withVm = (method, change) => (sound) => ({
  [method]: (request) => sound[method]({ ...request, vm: { ...request.vm, ...change(request.vm) } }),
});

test.each([
  ['mangles marks', withVm('create', ({ mark }) => ({ mark: mark.replace('名', '?') })), /`create`.*has the mark/],
  ['never finishes', withVm('create', () => ({ unfinished: 'no disk' })), /`create`.*is unfinished: no disk/],
  ['counts in GiB', withVm('create', ({ memory }) => ({ memory: memory / 256 })), /should have 1 cpu, 256 MiB/],
  ['ignores a resize', () => ({ resize() {} }), /after `resize`/],
  ['ignores an update', () => ({ update() {} }), /after `update`,.*has the mark/],
  ['ignores a delete', () => ({ delete() {} }), /after `delete`.*still there/],
  ['starts nothing on update', (sound) => ({ update: (one) => sound.update({ ...one, adopt: true }) }), /not running/],
  ['ignores `adopt`', (sound) => ({ update: (one) => sound.update({ ...one, adopt: false }) }), /should be stopped/],
  ['takes over a name', (sound) => ({ create: (one) => sound.delete(one) ?? sound.create(one) }), /another `create`/],
  ['copies on migrate', (sound) => ({ migrate: (one) => sound.create({ ...one, host: one.to }) }), /still there/],
  [
    'deletes on any host',
    (sound) => ({ delete: (one) => hosts.map((host) => sound.delete({ ...one, host })) }),
    /`leftover`/,
  ],
  [
    'keeps a leftover that runs',
    (sound) => ({ delete: (one) => one.leftover || sound.delete(one) }),
    /`delete` with `leftover`,.*still there/,
  ],
  ['deletes too much', (_, vms) => ({ delete: ({ host }) => (vms[host.name] = {}) }), /of another VM/],
  ['forgets between runs', (_, vms) => void (vms.h1 = {}), /second `open`/],
  ['mixes hosts up', (_, vms) => ({ observe: () => ({ vms: { ...vms.h1, ...vms.h2 } }) }), /on another host/],
  ['hides VMs', (sound) => ({ observe: (one) => (one.only ? { vms: {} } : sound.observe(one)) }), /left out a VM/],
  ['reports nonsense', () => ({ observe: () => ({ vms: [] }) }), /`vms` must be/],
  ['hangs', () => ({ resize: () => new Promise(() => {}) }), /`resize` did not answer/],
  ['lacks a method', () => ({ migrate: undefined }), /lacks `migrate`/],
])('a provider that %s fails', async (_, plant, fault) => {
  expect(await faultsOf(simulated(plant))).toMatch(fault);
});

test('a definition with a faulty `disruption`, or a schema that refuses the options, fails', async () => {
  const { definition, options } = simulated();
  const faultsWith = (members) => faultsOf({ definition: { ...definition, ...members }, options });
  expect(await faultsWith({ disruption: () => 'reboot' })).toContain('not the text "reboot"');
  const image = { '~standard': { validate: () => ({ issues: [{ message: 'no' }] }) } };
  expect(await faultsWith({ settings: { vm: { image } } })).toContain('`image` is missing');
});

test('each call is told what `disruption` says of it, given the latest facts, and what it changes', async () => {
  const told = new Set();
  const { definition, options } = simulated((sound) => {
    const noting = (method) => (request) => {
      told.add(`${method}${request.adopt ? ' adopt' : ''} ${JSON.stringify([request.disruption, request.changed])}`);
      return sound[method](request);
    };
    const create = (request) => sound.create({ ...request, vm: { ...request.vm, facts: { sockets: 1 } } });
    return { create, resize: noting('resize'), update: noting('update') };
  });
  const disruption = ({ size, facts, changed }) =>
    changed.includes('image') ? 'replace' : size.cpu > facts.sockets ? 'restart' : undefined;
  const settings = { vmSettings: { image: 'a', old: 1, same: [1] }, changedVmSettings: { image: 'b', same: [1] } };
  expect(await faultsOf({ definition: { ...definition, disruption }, options: { ...options, ...settings } })).toBe('');
  expect([...told]).toEqual([
    'resize ["restart",null]',
    'resize [null,null]',
    'update ["replace",["image","old"]]',
    'update [null,[]]',
    'update adopt [null,[]]',
  ]);
});

test.each([
  [() => undefined, /^$/],
  [() => 'no', /`refusal` failed for `migrate`: .*not the text "no"/],
  [() => ({ hint: 'x' }), /must have a `message`/],
  [() => ({ message: 'x', setting: 1 }), /`setting` that it returns must be text/],
  [({ action, facts }) => void (action === 'update' && facts.disk.size), /`refusal` failed for `update`/],
  ...['create', 'migrate', 'resize', 'update'].map((refused) => [
    ({ action }) => (action === refused ? { message: 'never' } : undefined),
    new RegExp(`refuses the \`${refused}\` .*: never`),
  ]),
])('`refusal` is checked (%#)', async (refusal, fault) => {
  const { definition, options } = simulated();
  expect(await faultsOf({ definition: { ...definition, refusal }, options })).toMatch(fault);
});
