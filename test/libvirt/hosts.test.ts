import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { defineByHand } from './support/by-hand.js';
import { idleVm, labHosts, libvirt, sfOn } from './support/fleet.js';
import { crash, LAB, socketUri, sshUri, virsh } from './support/lab.js';
import { addImage } from './support/storage.js';

const sf = (count = 1, uriOf = socketUri) =>
  sfOn({
    name: 'hosts',
    providers: libvirt(),
    hosts: labHosts(uriOf, {}),
    vms: { idle: { ...idleVm({ network: 'lab' }), host: 'h1', count } },
  });

async function statusAndLogins(count: number) {
  const logins = () => readFileSync(join(LAB, 'h1/init.log'), 'utf8').split('Accepted publickey').length;
  const before = logins();
  return { status: await sf(count, sshUri).json('status'), logins: logins() - before };
}

beforeAll(() => addImage('base', 'default'));

test('the plan warns that guests are emulated', async () => {
  const { stderr, exitCode } = await sf().start('plan');
  expect(stderr).toMatch(/warning: .*h1.*emulat/);
  expect(exitCode).toBe(0);
});

test('capacity that the model omits is discovered', async () => {
  const node = await virsh('h1', 'nodeinfo');
  const [cpu, kib] = [/CPU\(s\):\s+(\d+)/, /Memory size:\s+(\d+) KiB/].map((field) => Number(field.exec(node)?.[1]));
  expect((await sf().json('status')).hosts.h1.capacity).toMatchObject({ cpu, memory: Math.floor(kib / 1024) });
});

test('all domains are reported with what they use, over as many connections as one is', async () => {
  await sf().apply();
  const few = await statusAndLogins(1);
  await sf(2).apply();
  const foreign = ['a', 'b', 'c', 'd', 'e', 'f'];
  for (const name of foreign) await defineByHand('h1', name, { memory: 32 });
  await virsh('h1', 'start', 'a');

  const { status, logins } = await statusAndLogins(2);
  expect(few.logins).toBeGreaterThan(0);
  expect(logins).toBe(few.logins);
  expect(status.hosts.h1.foreign).toMatchObject(foreign.map((name) => ({ name, cpu: 1, memory: 32 })));
  for (const { metrics } of [status.hosts.h1, status.vms.idle0, status.vms.idle1]) {
    expect(metrics.cpu).toBeGreaterThanOrEqual(0);
    expect(metrics.memory).toBeGreaterThan(0);
  }
});

test('a host that falls silent is unreachable, and its VMs are not taken to be gone', async () => {
  await crash('h1');
  const { hosts, vms } = await sf(2, sshUri).json('status', '--observe-timeout', '6s');
  expect([hosts.h1.reachable, hosts.h2.reachable]).toEqual([false, true]);
  expect(vms.idle0.host).toBe('h1');
});
