// A guest whose disks are copied from host to host. Each test goes on from the one before it.
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/daemon.js';
import { CLI } from '../support/project.js';
import { guestVm, killWithChildren, labHosts, libvirt, sfOn, stepsOf } from './support/fleet.js';
import { BOOT, expectNeverRestarted } from './support/guest.js';
import { HOSTS, LAB, migrationOf, onlyOn, socketUri, sshUri, whereIs } from './support/lab.js';
import { addImage, folderOf, volumesIn } from './support/storage.js';

/** QEMU sends 16 MiB of a disk at once, and then pauses to keep to the bandwidth. So a disk needs more to be slow. */
const FILLED_MIB = 24;
const SLOW = 4;
const SETTINGS = { disk: '64MiB', cloudInit: { hostname: 'db' }, cmdline: `${BOOT.cmdline} fill=${FILLED_MIB}` };

function dbOn(host: string, migration = {}, uriOf = socketUri) {
  const hosts = labHosts(uriOf);
  hosts.h2.settings = { uri: uriOf('h2'), migrationAddress: '10.77.0.2' };
  return sfOn({
    name: 'local',
    providers: libvirt({ migration }),
    hosts,
    vms: { db: guestVm('db', SETTINGS, { host }) },
  });
}

const volumesOfDb = (host: string) => volumesIn(host).filter((name) => name !== 'base.qcow2');

async function expectWhollyOn(host: string) {
  expect(await whereIs('db')).toEqual(onlyOn(host));
  const { boot, data } = await expectNeverRestarted(host, 'db');
  expect(data).toEqual({ boots: 1, first: boot, image: 'base' });
  expect(HOSTS.map((each) => volumesOfDb(each).length)).toEqual(HOSTS.map((each) => (each === host ? 2 : 0)));
  for (const each of HOSTS) expect(volumesIn(each)).toContain('base.qcow2');

  // The base image's path is the host's own, and is not needed for what the guest wrote.
  const [disk] = volumesOfDb(host).filter((name) => name.endsWith('.qcow2'));
  const image = { driver: 'qcow2', backing: null, file: { driver: 'file', filename: join(folderOf(host), disk) } };
  const read = `read -P ${'U'.charCodeAt(0)} 1M ${FILLED_MIB}M`;
  await execa('qemu-io', ['--read-only', '--force-share', '-c', read, `json:${JSON.stringify(image)}`]);
}

beforeAll(() => addImage('base', 'default'));

test("a migration over ssh copies the disks, and removes the source's", async () => {
  await dbOn('h1', {}, sshUri).apply();
  await expectWhollyOn('h1');
  expect(stepsOf(await dbOn('h2', {}, sshUri).apply())).toEqual(['migrate db']);
  await expectWhollyOn('h2');
  expect(stepsOf(await dbOn('h2').json('plan'))).toEqual([]);
});

test('a migration shows its progress, and at its timeout is aborted with the guest running at the source', async () => {
  const { folder } = dbOn('h3', { bandwidth: SLOW, timeout: '2s' });
  const env = {
    NODE: process.execPath,
    CLI,
    SF_STATE: join(LAB, 'state'),
    SHELL: '/bin/sh',
    TERM: 'xterm',
    CI: '0',
    CONTINUOUS_INTEGRATION: '0',
  };
  const terminal = ['-qec', 'stty cols 200 rows 50 && "$NODE" "$CLI" apply -y', '/dev/null'];
  const { stdout, exitCode } = await execa('script', terminal, { cwd: folder, env, reject: false });
  expect(stdout).toMatch(/\d+ ?%/);
  expect(stdout).toMatch(/abort/);
  expect(exitCode).toBe(1);
  await expectWhollyOn('h2');
});

test('apply is killed with its virsh while a disk is copied, and the next run leaves one copy of it', async () => {
  const run = dbOn('h3', { bandwidth: SLOW }).start('apply', '-y');
  await eventually(async () => {
    const { diskSent, diskLeft } = await migrationOf('h2', 'db');
    expect(Math.min(diskSent, diskLeft)).toBeGreaterThan(0);
  });
  await killWithChildren(run);
  expect(volumesOfDb('h3')).not.toEqual([]);
  await dbOn('h3').apply();
  await expectWhollyOn('h3');
});

test('half a copy does not outlast a killed migration that is no longer wanted', async () => {
  const run = dbOn('h1', { bandwidth: SLOW }).start('apply', '-y');
  await eventually(async () => expect((await migrationOf('h3', 'db')).diskSent).toBeGreaterThan(0));
  await killWithChildren(run);
  await dbOn('h3').apply();
  await expectWhollyOn('h3');
});

test('destroy over ssh leaves only the base images', async () => {
  await dbOn('h3', {}, sshUri).ok('destroy', '-y');
  expect((await whereIs('db')).present).toEqual([]);
  expect(HOSTS.map(volumesIn)).toEqual(HOSTS.map(() => ['base.qcow2']));
});
