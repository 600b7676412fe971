import { beforeAll, describe, expect, test } from 'vitest';
import { providerContract, type ContractCheck } from '../../src/testing/index.js';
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

// A boot takes seconds, and only the resize needs one: to lose a CPU, the guest must heed its power button.
const needsBoot = ({ name }: ContractCheck) => name.startsWith('resize');
const checks = [...contractWith(BOOT).filter(needsBoot), ...contractWith({}).filter((check) => !needsBoot(check))];
const leavesDisks = ({ name }: ContractCheck) => name.startsWith('delete with leftover');
const volumesLeft = () => PLACES.flatMap(volumesIn).filter((name) => name !== 'base.qcow2');

describe.concurrent('the contract', () => {
  for (const { name, run } of checks.filter((check) => !leavesDisks(check))) test(name, run);
});

test('those checks leave no volume', () => expect(volumesLeft()).toEqual([]));

for (const { name, run } of checks.filter(leavesDisks))
  test(`${name}, and keeps the copy's disks`, async () => {
    await run();
    expect(volumesLeft()).toEqual([expect.stringContaining('.root-'), expect.stringContaining('.seed-')]);
  });
