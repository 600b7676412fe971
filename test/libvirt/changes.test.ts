// What each change to a VM does to its guest. Each test goes on from the one before it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/daemon.js';
import { guestVm, labHosts, libvirt, sfOn, stepsOf } from './support/fleet.js';
import { expectNeverRestarted, nextTick, printedOn, type Tick } from './support/guest.js';
import { domainsOn, identityOf, virsh } from './support/lab.js';
import { addImage, folderOf, volumesIn } from './support/storage.js';

const CLOUD_INIT = {
  userData: '#cloud-config\nruncmd: ["echo <grüß> & $HOME"]\n',
  hostname: 'app-one',
  sshKeys: ['ssh-ed25519 AAAA ann@desk'],
};
const SETTINGS = { disk: '32MiB', network: 'lab', cloudInit: CLOUD_INIT, maxCpu: 2, maxMemory: 192 };
const app = guestVm('app', SETTINGS, { host: 'h1', memory: 160 });
const hosts = labHosts();
const sf = (vms: object = { app }) => sfOn({ name: 'changes', providers: libvirt(), hosts, vms });

const tick = (check?: (tick: Tick) => void) => nextTick('h1', 'app', check);
const identity = () => identityOf('h1', 'app');
const baseImage = () => readFileSync(join(folderOf('h1'), 'base.qcow2'));
let pristineBase: Buffer;

beforeAll(async () => {
  for (const word of ['base', 'newer']) await addImage(word, 'default');
  pristineBase = baseImage();
});

test('a guest boots with its size, on an overlay of its image', async () => {
  expect(stepsOf(await sf().apply())).toEqual(['create app']);
  const booted = await tick();
  expect(booted).toMatchObject({ cpus: 1, diskMib: 32, data: { image: 'base', boots: 1 } });
  expect(baseImage().equals(pristineBase)).toBe(true);
});

test('the guest finds its host name, keys and user data on a NoCloud disk', () => {
  const files = printedOn('h1', 'app', 'file').map(({ name, base64 }) => [
    name,
    Buffer.from(base64, 'base64').toString(),
  ]);
  const { 'meta-data': metaData, ...others } = Object.fromEntries(files);
  expect(others).toEqual({ 'user-data': CLOUD_INIT.userData });
  expect(JSON.parse(metaData)['public-keys']).toEqual(CLOUD_INIT.sshKeys);
  expect(printedOn('h1', 'app', 'seed')).toEqual([{ hostname: 'app-one' }]);
});

test("the outputs have the guest's address, and the domain's UUID and MAC address", async () => {
  await eventually(() => expect(printedOn('h1', 'app', 'lease')).toHaveLength(1));
  const [{ address }] = printedOn('h1', 'app', 'lease');
  expect((await sf().json('status')).vms.app.outputs).toEqual({ address, ...(await identity()) });
});

test('a label or protection restarts nothing', async () => {
  hosts.h1.labels = { rack: 'a' };
  expect(stepsOf(await sf({ app: { ...app, protect: true } }).apply())).toEqual(['update app']);
  expect(stepsOf(await sf().apply())).toEqual(['update app']);
  await expectNeverRestarted('h1', 'app');
});

test('CPUs and memory grow live within their maximums, and memory shrinks live', async () => {
  const before = await tick();
  Object.assign(app, { cpu: 2, memory: 192 });
  expect(stepsOf(await sf().apply())).toEqual(['resize app']);
  await tick((now) => expect(now).toMatchObject({ cpus: 2, memoryMib: before.memoryMib + 32 }));
  app.memory = 176;
  expect(stepsOf(await sf().apply())).toEqual(['resize app']);
  await tick((now) => expect(now.memoryMib).toBe(before.memoryMib + 16));
  await expectNeverRestarted('h1', 'app');
});

test('a disk grows in place, and keeps its data', async () => {
  const [before, volumes] = [await tick(), volumesIn('h1')];
  app.settings.disk = '48MiB';
  expect(stepsOf(await sf().apply())).toEqual(['update app']);
  expect(await tick((now) => expect(now.diskMib).toBe(48))).toMatchObject({ boot: before.boot, data: before.data });
  expect(volumesIn('h1')).toEqual(volumes);
});

test('the plan refuses to shrink a disk', async () => {
  const { exitCode, stderr } = await sf({ app: { ...app, settings: { ...app.settings, disk: '40MiB' } } }).start(
    'plan',
  );
  expect(stderr).toMatch(/fleet\.yaml:\d+:\d+: error: .*shrink/);
  expect(stderr).toContain('disk: 40MiB');
  expect(exitCode).toBe(1);
});

test('past a maximum the plan says that the guest restarts, and it is shut down gracefully', async () => {
  const [before, { uuid, mac }] = [await tick(), await identity()];
  app.memory = 256;
  delete app.settings.maxMemory;
  expect(await sf().ok('plan')).toContain('restarts');
  await sf().apply();
  const after = await tick();
  expect(printedOn('h1', 'app', 'off')).toEqual([{ boot: before.boot }]);
  expect(after.boot).not.toBe(before.boot);
  expect(after.memoryMib).toBeGreaterThan(before.memoryMib + 64);
  expect(after).toMatchObject({ cpus: 2, diskMib: 48, data: { ...before.data, boots: 2 } });
  expect(await identity()).toMatchObject({ uuid, mac });
  expect(stepsOf(await sf().json('plan'))).toEqual([]);
});

test('a new image replaces only the disk that sf made, and the plan says that data will be lost', async () => {
  await virsh('h1', 'vol-create-as', 'default', 'app.data.raw', '1M');
  await virsh('h1', 'attach-disk', 'app', '/var/lib/libvirt/images/app.data.raw', 'vdc', '--persistent');
  const [volumes, { uuid, mac }] = [volumesIn('h1'), await identity()];
  app.settings.image = 'newer.qcow2';
  expect(await sf().ok('plan')).toContain('data will be lost');
  expect(stepsOf(await sf().apply())).toEqual(['update app (replace)']);
  const after = await tick();
  expect(after.data).toEqual({ image: 'newer', boots: 1, first: after.boot });
  expect(volumesIn('h1')).toHaveLength(volumes.length);
  expect(await virsh('h1', 'domblklist', 'app')).toContain('app.data.raw');
  expect(await identity()).toMatchObject({ uuid, mac });
});

test('delete spares the base images and the volume that was attached by hand', async () => {
  expect(stepsOf(await sf({}).apply())).toEqual(['delete app']);
  expect(await domainsOn('h1')).toEqual([]);
  expect(volumesIn('h1')).toEqual(['app.data.raw', 'base.qcow2', 'newer.qcow2']);
  expect(baseImage().equals(pristineBase)).toBe(true);
});
