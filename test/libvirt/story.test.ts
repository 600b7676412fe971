// One fleet's life on shared storage. Each test goes on from the one before it.
import { beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/daemon.js';
import { defineByHand } from './support/by-hand.js';
import { guestVm, idleVm, killWithChildren, labHosts, libvirt, sfOn, stepsOf } from './support/fleet.js';
import { expectNeverRestarted, nextTick } from './support/guest.js';
import { crash, domainsOn, HOSTS, identityOf, migrationOf, onlyOn, startHosts, virsh, whereIs } from './support/lab.js';
import { addImage, PLACES, volumesIn } from './support/storage.js';

const WEB = ['web0', 'web1'];
const onSharedDisk = (name: string, fields = {}) => guestVm(name, { pool: 'shared', bridge: 'br0' }, fields);
const vms: Record<string, object> = Object.fromEntries(WEB.map((name) => [name, onSharedDisk(name)]));
const shop = ({ migration = {}, more = {} } = {}) =>
  sfOn({
    name: 'shop',
    providers: libvirt({ migration: { unsafe: true, ...migration } }),
    hosts: labHosts(),
    vms: { ...vms, ...more },
    rules: { apart: { type: 'spread', vms: WEB } },
  });

let placement: Record<string, string> = {};
const spareHost = () => HOSTS.filter((host) => !Object.values(placement).includes(host))[0];

async function expectOneLiveCopy(name: string) {
  expect(await whereIs(name)).toEqual(onlyOn(placement[name]));
  await expectNeverRestarted(placement[name], name);
}

/** Starts a drain of web0's host that is too slow to end by itself, and resolves while memory is being sent. */
async function drainUnderWay() {
  const [from, to] = [placement.web0, spareHost()];
  const run = shop({ migration: { bandwidth: 1 } }).start('apply', '-y', '--drain', from);
  await eventually(async () => expect((await migrationOf(from, 'web0')).memorySent).toBeGreaterThan(0));
  expect((await whereIs('web0')).present).toEqual([from, to].sort());
  return { run, from, to };
}

beforeAll(() => addImage('base', 'shared'));

test('apply places guests under a spread rule, and a second plan is empty', async () => {
  const applied = await shop().apply();
  expect(stepsOf(applied)).toEqual(['create web0', 'create web1']);
  placement = applied.placement;
  expect(placement.web0).not.toBe(placement.web1);
  for (const name of WEB) await expectOneLiveCopy(name);
  expect(stepsOf(await shop().json('plan'))).toEqual([]);
});

test('a drain live-migrates each of them, and neither restarts', async () => {
  const volumes = volumesIn('shared');
  for (const name of WEB) {
    const [from, to] = [placement[name], spareHost()];
    const [tick, identity] = [await nextTick(from, name), await identityOf(from, name)];
    const applied = await shop().apply('--drain', from);
    expect(stepsOf(applied)).toEqual([`migrate ${name}`]);
    placement = applied.placement;
    expect(await whereIs(name)).toEqual(onlyOn(to));
    const now = await expectNeverRestarted(to, name);
    expect(now).toMatchObject({ boot: tick.boot, data: tick.data });
    expect(now.n).toBeGreaterThan(tick.n);
    expect(await identityOf(to, name)).toEqual(identity);
  }
  expect(volumesIn('shared')).toEqual(volumes);
});

test('apply is killed during a migration that goes on, and the next run ends with one copy', async () => {
  const { run, from, to } = await drainUnderWay();
  run.kill('SIGKILL');
  await run;
  const { memorySent } = await migrationOf(from, 'web0');
  const next = shop().apply('--drain', from);
  // Another MiB takes a second, so the next run meets the migration under way.
  await eventually(async () =>
    expect((await migrationOf(from, 'web0')).memorySent).toBeGreaterThan(memorySent + 2 ** 20),
  );
  await virsh(from, 'migrate-setspeed', 'web0', '1000');
  placement = (await next).placement;
  expect(placement.web0).toBe(to);
  await expectOneLiveCopy('web0');
});

test('apply is killed with its virsh during a migration, and the next run ends with one copy', async () => {
  const volumes = volumesIn('shared');
  const { run, from, to } = await drainUnderWay();
  await killWithChildren(run);
  placement = (await shop().apply('--drain', from)).placement;
  expect(placement.web0).toBe(to);
  await expectOneLiveCopy('web0');
  expect(volumesIn('shared')).toEqual(volumes);
  expect(stepsOf(await shop().json('plan'))).toEqual([]);
});

test('a host crashes: its VM is not recreated, and work on the others goes on', async () => {
  const [lost, spare] = [placement.web0, spareHost()];
  const before = await nextTick(lost, 'web0');
  await crash(lost);

  vms.cache = { ...idleVm({ pool: 'shared' }), host: spare };
  const applied = await shop().apply();
  expect(stepsOf(applied)).toEqual(['create cache']);
  expect(applied.placement).toEqual({ ...placement, cache: spare });
  const survivors = HOSTS.filter((host) => host !== lost);
  expect((await whereIs('web0', survivors)).present).toEqual([]);
  expect(await whereIs('cache', survivors)).toEqual(onlyOn(spare));
  expect((await shop().json('status')).hosts[lost].reachable).toBe(false);

  await startHosts();
  placement = (await shop().apply()).placement;
  expect(await whereIs('web0')).toEqual(onlyOn(lost));
  expect((await nextTick(lost, 'web0')).data).toEqual({ ...before.data, boots: 2 });
  await expectOneLiveCopy('web1');
});

test('a domain made by hand takes room and survives destroy, which leaves nothing of ours', async () => {
  const host = placement.web1;
  const withLarge = () => shop({ more: { large: onSharedDisk('large', { host, memory: 768 }) } });
  expect(stepsOf(await withLarge().json('plan'))).toEqual(['create large']);
  await defineByHand(host, 'legacy', { memory: 512 });
  await virsh(host, 'start', 'legacy');
  const id = await virsh(host, 'domid', 'legacy');
  const refused = await withLarge().start('plan', '--json');
  expect(JSON.parse(refused.stdout)).toMatchObject({ status: 'infeasible', conflict: { vms: ['large'] } });

  expect(stepsOf(await shop().json('destroy', '-y'))).toEqual(['delete cache', 'delete web0', 'delete web1']);
  expect(await virsh(host, 'domid', 'legacy')).toBe(id);
  expect((await Promise.all(HOSTS.map((each) => domainsOn(each)))).flat()).toEqual(['legacy']);
  expect(PLACES.flatMap(volumesIn)).toEqual(['legacy.qcow2', 'base.qcow2']);
});
