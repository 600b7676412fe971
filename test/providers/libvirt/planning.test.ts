// What sf says of libvirt VMs before it touches a host.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { libvirt } from '../../../providers/libvirt/index.js';
import { project, ROOT } from '../../support/project.js';

const FACTS = { cpu: 2, memory: 1024, maxCpu: 4, maxMemory: 2048, balloon: true, disk: 10_240, pool: 'default' };
const step = ({ facts = {}, size = {}, settings = {}, ...rest }) => ({
  action: 'update',
  running: true,
  changed: Object.keys(settings),
  provider: {},
  settings: { kernel: '/k', ...settings },
  size: { cpu: 2, memory: 1024, ...size },
  facts: { ...FACTS, ...facts },
  ...rest,
});

describe('disruption', () => {
  test.each([
    [{ cpu: 4 }, {}, undefined],
    [{ cpu: 5 }, {}, 'restart'],
    [{ cpu: 1 }, {}, 'restart'],
    [{ memory: 2048 }, { balloon: false }, undefined],
    [{ memory: 2049 }, {}, 'restart'],
    [{ memory: 512 }, {}, undefined],
    [{ memory: 512 }, { balloon: false }, 'restart'],
    [{ cpu: 3 }, { maxCpu: undefined }, 'restart'],
  ])('of a resize to %j, with %j, is %s', (size, facts, expected) => {
    expect(libvirt.disruption(step({ action: 'resize', size, facts }))).toBe(expected);
    expect(libvirt.disruption(step({ action: 'resize', size, facts, running: false }))).toBeUndefined();
  });

  test.each([
    [{}, {}, undefined],
    [{ disk: '20GiB' }, {}, undefined],
    [{ disk: '20GiB' }, { disk: 0 }, 'restart'],
    [{ maxCpu: 4, maxMemory: '2GiB', pool: 'default' }, {}, undefined],
    [{ maxMemory: '4GiB' }, {}, 'restart'],
    [{}, { incomplete: true }, 'restart'],
    [{ cloudInit: {} }, {}, 'restart'],
    [{ bridge: 'br1' }, {}, 'restart'],
    [{ image: 'b.qcow2', bridge: 'br1' }, {}, 'replace'],
  ])('of the settings %j, with %j, is %s', (settings, facts, expected) => {
    expect(libvirt.disruption(step({ settings, facts }))).toBe(expected);
  });

  test('counts a guest that is paused or saved as one that runs', () => {
    const suspended = { running: false, facts: { suspended: true } };
    expect(libvirt.disruption(step({ ...suspended, action: 'resize', size: { cpu: 1 } }))).toBe('restart');
    expect(libvirt.disruption(step({ ...suspended, settings: { bridge: 'br1' } }))).toBe('restart');
    expect(libvirt.disruption(step(suspended))).toBeUndefined();
  });

  test('of another image is a replacement even if the VM is stopped, or the image is taken away', () => {
    expect(libvirt.disruption(step({ changed: ['image'], running: false }))).toBe('replace');
  });
});

describe('refusal', () => {
  test.each([
    [{ settings: { disk: '10239MiB' } }, 'would destroy data'],
    [{ settings: { disk: '10GB' } }, 'would destroy data'],
    [{ settings: { pool: 'fast' } }, 'cannot be moved'],
    [{ changed: ['pool'], facts: { pool: 'fast' } }, 'cannot be moved'],
    [{ action: 'create', settings: { network: 'a', bridge: 'b' } }, 'both'],
    [{ action: 'create', settings: { kernel: undefined, image: 'a', cmdline: 'quiet' } }, 'no `kernel`'],
    [{ action: 'create', settings: { kernel: undefined } }, 'nothing to boot'],
    [{ action: 'create', size: { cpu: 0.5 } }, 'whole CPUs'],
    [{ action: 'resize', size: { memory: 4096 }, settings: { maxMemory: '2GiB' } }, 'above its `maxMemory`'],
    [{ action: 'resize', size: { cpu: 8 }, facts: { numa: true } }, 'NUMA'],
    [{ action: 'migrate', facts: { snapshots: true } }, 'snapshots'],
    [{ action: 'migrate', facts: { pciDevice: true } }, 'PCI'],
  ])('of %j says "%s"', (fields, expected) => {
    expect(libvirt.refusal(step(fields)).message).toContain(expected);
  });

  test.each([
    { settings: { disk: '10GiB' } },
    { settings: { disk: '1GiB', pool: 'fast', image: 'b.qcow2' } },
    { settings: { disk: { secret: { env: 'SIZE' } } } },
    { settings: { pool: 'fast' }, facts: { pool: undefined } },
    { action: 'migrate', settings: { disk: '1GiB' } },
  ])('lets %j pass', (fields) => {
    expect(libvirt.refusal(step(fields))).toBeUndefined();
  });
});

test('validate reports each faulty setting at its line, and repeats no value', async () => {
  const lines = [
    'name: shop',
    'providers: { kvm: { type: libvirt, settings: { migration: { timeout: hunter2 } } } }',
    'hosts:',
    '  h1: { settings: { uri: hunter2 } }',
    '  h2: { settings: { uri: "qemu:///system", migrationAddress: "hunter2:49152" } }',
    'vms:',
    '  a: { cpu: 1, memory: 1GiB, settings: { disk: hunter2 } }',
    '  b: { cpu: 1, memory: 1GiB, settings: { image: ../hunter2 } }',
    '  c: { cpu: 1, memory: 1GiB, settings: { cloudInit: { sshKeys: [~/.ssh/hunter2.pub] } } }',
    '  d: { cpu: 1, memory: 1GiB, settings: { devices: ["<graphics passwd=hunter2/>"] } }',
    '  e: { cpu: 1, memory: 1GiB, settings: { devices: ["<rng/><hunter2/>"] } }',
    '  f: { cpu: 1, memory: 1GiB, settings: { devices: ["<devices><rng/></devices>"] } }',
    '  g: { cpu: 1, memory: 1GiB, settings: { kernel: hunter2 } }',
    '  i: { cpu: 1, memory: 1GiB, settings: { pool: 7, disk: 20480, devices: [{ secret: { env: XML } }] } }',
  ];
  const { exitCode, stderr } = await project({ 'fleet.yaml': lines.join('\n') }).sf('validate');
  expect(exitCode).toBe(1);
  const reports = [...stderr.matchAll(/^fleet\.yaml:(\d+):\d+.*/gm)];
  expect(reports.map(([, line]) => Number(line))).toEqual([2, 4, 5, 7, 8, 9, 10, 11, 12, 13]);
  expect(reports.join('\n')).not.toContain('hunter2');
});

test.each(['templates/init/libvirt', 'examples/libvirt'])('%s has a plan, given hosts of some size', async (folder) => {
  const fleet = parse(readFileSync(join(ROOT, folder, 'fleet.yaml'), 'utf8'));
  for (const host of Object.values(fleet.hosts)) Object.assign(host, { cpu: 8, memory: '16GiB' });
  const { json } = project({ 'fleet.yaml': fleet, 'now.json': '{ "vms": {} }' });
  const { status, placement } = await json('plan', '--from', 'now.json');
  expect(status).toBe('optimal');
  expect(placement.web0).not.toBe(placement.web1);
});
