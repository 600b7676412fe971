import { afterAll, beforeAll, expect, test } from 'vitest';
import { providerContract } from '../../src/testing/index.js';
import { BOOT } from './support/guest.js';
import { socketUri, virsh } from './support/lab.js';
import { addImage, PLACES, volumesIn } from './support/storage.js';

function contractWith(boot: object) {
  const vmSettings = { image: 'base.qcow2', disk: '32MiB', cloudInit: { hostname: 'check' }, ...boot };
  return providerContract('libvirt', {
    hosts: ['h1', 'h2'].map((name) => ({ name, settings: { uri: socketUri(name) } })),
    vmSettings,
    changedVmSettings: { ...vmSettings, disk: '48MiB' },
    sizes: [
      { cpu: 1, memory: 128 },
      { cpu: 2, memory: 128 },
    ],
    stop: (host, vm) => virsh(host, 'destroy', vm),
  });
}

beforeAll(() => addImage('base', 'default'));
afterAll(() => expect(new Set(PLACES.flatMap(volumesIn))).toEqual(new Set(['base.qcow2'])));

// A boot takes seconds, and only the resize needs one: to lose a CPU, the guest must heed its power button.
const needsBoot = ({ name }: { name: string }) => name.startsWith('resize');
const checks = [...contractWith({}).filter((check) => !needsBoot(check)), ...contractWith(BOOT).filter(needsBoot)];
for (const { name, run } of checks) test(name, run);
