import { expect, test } from 'vitest';
import { defineByHand } from './support/by-hand.js';
import { labHosts, libvirt, sfOn, stepsOf } from './support/fleet.js';
import { expectNeverRestarted, nextTick } from './support/guest.js';
import { domainsOn, virsh } from './support/lab.js';
import { volumesIn } from './support/storage.js';

const sf = (vms = {}) => sfOn({ name: 'adopter', providers: libvirt(), hosts: labHosts(), vms });

test('import adopts a domain made by hand without a restart, and destroy spares its disk', async () => {
  await defineByHand('h2', 'old', { boots: true });
  await virsh('h2', 'start', 'old');
  await nextTick('h2', 'old');

  const { imported, vms } = await sf().json('import', '--vm', 'old');
  expect(imported).toEqual(['old']);
  expect(vms.old).toMatchObject({ cpu: 1, memory: '128MiB' });
  expect(stepsOf(await sf(vms).json('plan'))).toEqual([]);
  await expectNeverRestarted('h2', 'old');

  expect(stepsOf(await sf(vms).json('destroy', '-y'))).toEqual(['delete old']);
  expect(await domainsOn('h2')).toEqual([]);
  expect(volumesIn('h2')).toEqual(['old.qcow2']);
});
