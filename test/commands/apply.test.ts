import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { brief } from '../support/planning.js';
import { project } from '../support/project.js';

const vm = (more = {}) => ({ cpu: 1, memory: '1GiB', ...more });
const host = { cpu: 8, memory: '8GiB' };
const hosts = { h0: host, h1: host };
const IDLE = [process.execPath, '-e', 'setInterval(() => {}, 1000)'];
const PATIENTLY = { timeout: 30_000 };

test('a failed step holds back only what waits for it, and the next apply goes on', async () => {
  const vms = (command) => ({ bad: vm({ settings: { command } }), dependent: vm({ dependsOn: ['bad'] }), other: vm() });
  const { sf, json, write } = project({ 'fleet.yaml': { hosts, vms: vms(['no-such-program']) } });
  const { exitCode, stdout } = await sf('apply', '-y', '--json');
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).result).toMatchObject({
    complete: false,
    failed: [{ id: 's1', error: expect.stringContaining('no-such-program') }],
    heldBack: ['s2'],
    done: ['s3'],
  });
  write('fleet.yaml', { hosts, vms: vms(IDLE) });
  expect((await json('apply', '-y')).steps.map((step) => step.vm)).toEqual(['bad', 'dependent']);
});

test('a VM that is moved, resized and given new settings at once ends with all three', async () => {
  const { ok, json, write } = project({ 'fleet.yaml': { hosts, vms: { app: vm({ settings: { command: IDLE } }) } } });
  await ok('apply', '-y');
  write('fleet.yaml', {
    hosts,
    vms: { app: vm({ host: 'h1', cpu: 2, settings: { command: IDLE, env: { A: 'b' } } }) },
  });
  expect(brief(await json('apply', '-y'))).toEqual(['migrate app h0>h1', 'resize app h1', 'update app h1']);
  expect((await json('plan')).steps).toEqual([]);
});

test('VMs are deleted before those that they depended on, even when the state is lost', async () => {
  const { ok, json, write, path } = project({ 'fleet.yaml': { hosts, vms: { a: vm(), b: vm({ dependsOn: ['a'] }) } } });
  await ok('apply', '-y');
  rmSync(path('.sf'), { recursive: true });
  expect((await json('plan')).steps).toEqual([]);
  write('fleet.yaml', { hosts, vms: {} });
  expect((await json('plan')).steps).toMatchObject([
    { vm: 'b', after: [] },
    { vm: 'a', after: ['s1'] },
  ]);
});

test('a host that still runs VMs cannot be dropped from the model until it is drained', async () => {
  const { ok, sf, json, write } = project({
    'fleet.yaml': { hosts, vms: { app: vm() } },
    'less.yaml': { hosts: { h1: host }, vms: { app: vm() } },
  });
  await ok('apply', '-y');
  expect(await sf('plan', 'less.yaml')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/`h0`.*`app`[^]*drain it first/),
  });
  await ok('apply', '-y', '--drain', 'h0');
  write('fleet.yaml', { hosts: { h1: host }, vms: { app: vm() } });
  expect((await json('plan')).steps).toEqual([]);
});

test('a VM on an unreachable host is not made again, with or without state', async () => {
  const { ok, sf, json, write, path } = project({ 'fleet.yaml': { hosts, vms: { app: vm() } } });
  await ok('apply', '-y');
  write('.sf-hosts/h0/app/vm.json', 'damaged');
  write('fleet.yaml', { hosts, vms: { app: vm(), extra: vm() } });
  expect(await json('plan')).toMatchObject({
    placement: { app: 'h0' },
    steps: [{ action: 'create', vm: 'extra', host: 'h1' }],
  });
  rmSync(path('.sf'), { recursive: true });
  expect(await json('plan')).toMatchObject({ steps: [], held: ['app', 'extra'] });
  expect((await sf('apply', '-y')).exitCode).toBe(1);
});

test("another fleet's VMs take room and names, and are never touched", async () => {
  const ours = (vms) => ({ name: 'ours', hosts, vms });
  const { ok, sf, json, write } = project({
    'theirs.yaml': { name: 'theirs', hosts, vms: { big: vm({ cpu: 7 }) } },
    'fleet.yaml': { ...ours({ app: vm({ cpu: 2 }) }), strategy: 'pack' },
  });
  await ok('apply', 'theirs.yaml', '-y');
  expect(brief(await json('apply', '-y'))).toEqual(['create app h1']);
  expect(brief(await json('destroy', '-y'))).toEqual(['delete app h1']);
  write('fleet.yaml', ours({ big: vm() }));
  expect(await sf('plan')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('belongs to the fleet `theirs`'),
  });
});

test('a secret reaches its process, and no plan, state or error', async () => {
  const command = [process.execPath, '-e', 'console.log("got " + process.env.TOKEN); process.exit(1)'];
  const settings = { command, env: { TOKEN: { secret: { env: 'THE_TOKEN' } } } };
  const { sf, run, json, path } = project({ 'fleet.yaml': { hosts, vms: { plain: vm(), user: vm({ settings }) } } });
  expect(await sf('apply', '-y')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('`THE_TOKEN`') });
  expect((await json('status')).vms).toEqual({});

  const { all } = await run(['apply', '-y'], { env: { THE_TOKEN: 'open-sesame' }, all: true });
  await expect
    .poll(() => readFileSync(path('.sf-hosts/h1/user/output.log'), 'utf8'), PATIENTLY)
    .toContain('got open-sesame');
  const stored = readdirSync(path('.sf'), { recursive: true }).filter((file) => statSync(path('.sf', file)).isFile());
  expect([all, ...stored.map((file) => readFileSync(path('.sf', file), 'utf8'))].join()).not.toContain('open-sesame');
});

test('a step is in the journal and under the lock while it runs, and Ctrl-C lets it finish', async () => {
  const waitsForRelease = `
    const fs = require('fs');
    process.on('SIGTERM', () => { fs.writeFileSync('stopping', ''); setInterval(() => fs.existsSync('release') && process.exit(), 20); });
    fs.writeFileSync('ready', '');
    setInterval(() => {}, 1000);`;
  const slow = vm({
    dependsOn: ['base'],
    settings: { command: [process.execPath, '-e', waitsForRelease], stopTimeout: 100 },
  });
  const { ok, sf, json, write, path } = project({ 'fleet.yaml': { hosts, vms: { base: vm(), slow } } });
  await ok('apply', '-y');
  await expect.poll(() => existsSync(path('ready')), PATIENTLY).toBe(true);

  const destroy = sf('destroy', '-y', '--json');
  await expect.poll(() => existsSync(path('stopping')), PATIENTLY).toBe(true);
  expect(JSON.parse(readFileSync(path('.sf/default/journal.jsonl'), 'utf8'))).toMatchObject({
    version: 1,
    event: 'begin',
    vm: 'slow',
  });
  destroy.kill('SIGINT');
  expect(await sf('apply', '-y')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(String(destroy.pid)) });
  write('release', '');
  const { exitCode, stdout } = await destroy;
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).result).toMatchObject({ interrupted: true, done: ['s1'], heldBack: ['s2'] });
  expect(Object.keys((await json('status')).vms)).toEqual(['base']);
});

test('--state and SF_STATE put the state elsewhere', async () => {
  const { ok, run, path } = project({ 'fleet.yaml': { hosts, vms: { app: vm() } } });
  await ok('apply', '-y', '--state', 'by-flag');
  await run(['apply', '-y'], { env: { SF_STATE: 'by-env' } });
  expect(['by-flag', 'by-env', '.sf'].map((folder) => existsSync(path(folder, 'default/state.json')))).toEqual([
    true,
    true,
    false,
  ]);
});

test('a create that fails as its host drops out is not made again elsewhere', async () => {
  const cutsOffItsHost = 'require("fs").symlinkSync("nowhere", process.env.SF_VM_DIR + "/../cut"); process.exit(1)';
  const { sf, json, write, path } = project({ 'fleet.yaml': { hosts, vms: { base: vm({ host: 'h0' }) } } });
  await sf('apply', '-y');
  write('fleet.yaml', {
    hosts,
    vms: { base: vm({ host: 'h0' }), db: vm({ settings: { command: [process.execPath, '-e', cutsOffItsHost] } }) },
  });
  await sf('apply', '-y');
  await expect.poll(async () => (await json('status')).hosts.h1.reachable, PATIENTLY).toBe(false);
  expect(await json('plan')).toMatchObject({ steps: [], placement: { db: 'h1' } });
  rmSync(path('.sf-hosts/h1/cut'));
});

test('a VM that has vanished is warned of, and made again only once every host has answered', async () => {
  const { ok, sf, json, write, path } = project({ 'fleet.yaml': { hosts, vms: { a: vm(), b: vm() } } });
  await ok('apply', '-y');
  rmSync(path('.sf-hosts/h1/b'), { recursive: true });
  expect(await sf('plan')).toMatchObject({
    stdout: expect.stringContaining('+ create  b'),
    stderr: expect.stringContaining('`b` was there'),
  });
  write('.sf-hosts/h0/a/vm.json', 'damaged');
  expect((await sf('apply', '-y')).exitCode).toBe(1);
  expect(await json('plan')).toMatchObject({ steps: [], held: ['b'] });
});
