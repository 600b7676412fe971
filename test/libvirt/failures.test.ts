// Steps that fail, and what they leave.
import { beforeAll, describe, expect, test } from 'vitest';
import { DrivenVm, observe } from './support/driven-vm.js';
import { onlyOn, virsh, whereIs } from './support/lab.js';
import { addImage, volumesIn, volumesOf } from './support/storage.js';

const SEEDED = { image: 'base.qcow2', cloudInit: {} };
const BAD_DEVICE = { devices: [`<watchdog model='none such'/>`] };
const FIRST_DISK = `<disk type='file'><source file='/data.raw'/><target dev='vda'/></disk>`;
const filesOf = ({ name, host }: DrivenVm) => volumesIn(host).filter((file) => file.startsWith(`${name}.`));

beforeAll(async () => {
  for (const word of ['base', 'newer']) await addImage(word, 'default');
});

describe.concurrent('a create that fails leaves nothing', () => {
  test.each([
    ['image', { image: 'no.qcow2' }, '`h1` has no image /var/lib/libvirt/images/no.qcow2; copy it there'],
    ['disk', { disk: '8MiB' }, 'make it 16MiB or more'],
    ['network', { network: 'no' }, '`h1` has no network `no`'],
    ['device', BAD_DEVICE, /^libvirt refuses its definition: .*watchdog model/],
    ['misspelt', { devices: ['<watchdg/>'] }, 'item 1 of `devices`: libvirt has no such kind of device'],
    ['target', { devices: [FIRST_DISK] }, 'has the target vda, which is taken'],
  ])('%s', async (name, settings, message) => {
    const vm = new DrivenVm(name, { ...SEEDED, ...settings });
    await expect(vm.create()).rejects.toThrow(message);
    expect(await vm.report()).toBeUndefined();
    expect(volumesOf(name)).toEqual([]);
  });
});

describe.concurrent('a VM keeps its disk', () => {
  test('through a faulty definition, and a replacement that does not start, whether it ran or not', async () => {
    const vm = await new DrivenVm('kept', SEEDED).create();
    const [id, files] = [await virsh('h1', 'domid', 'kept'), filesOf(vm)];
    await expect(vm.update(BAD_DEVICE)).rejects.toThrow('the guest was not restarted');
    expect(await virsh('h1', 'domid', 'kept')).toBe(id);

    for (const isStopped of [false, true]) {
      if (isStopped) await virsh('h1', 'destroy', 'kept');
      await expect(vm.update({ image: 'newer.qcow2', bridge: 'no0' })).rejects.toThrow(
        /`h1` has no bridge `no0`.*; it was started again as it was before/,
      );
      expect(await vm.report()).toMatchObject({ running: true, unfinished: undefined });
      expect(filesOf(vm)).toEqual(files);
    }
    await vm.delete();
  });

  test('when its domain is undefined, but not from a domain that was renamed', async () => {
    const vm = await new DrivenVm('first', SEEDED).create();
    const [root] = filesOf(vm);
    await virsh('h1', 'destroy first; domrename first second');
    expect((await observe('h1')).vms.second).not.toHaveProperty('mark');
    await expect(vm.create()).rejects.toThrow('the domain `second` on `h1` has its UUID');

    await virsh('h1', 'undefine', 'second');
    await vm.create();
    expect(filesOf(vm)).toEqual([root, expect.stringContaining('.seed-')]);
    await vm.delete();
  });

  test('that a migration has copied, when a delete is cut short and the VM is wanted after all', async () => {
    const vm = await new DrivenVm('spared', SEEDED, 'h2').create();
    await vm.migrate('h3');
    const [copy] = filesOf(vm);
    await virsh('h3', 'pool-destroy', 'default');
    await expect(vm.delete()).rejects.toThrow('see that its pool on `h3` is active');
    await virsh('h3', 'pool-start', 'default');
    await vm.update();
    expect(await whereIs('spared')).toEqual(onlyOn('h3'));
    expect(filesOf(vm)).toEqual([copy, expect.stringContaining('.seed-')]);
    await vm.delete();
  });
});

test('a create does not take up the shared disk of a renamed domain on another host', async () => {
  const settings = { disk: '1MiB', pool: 'shared', bridge: 'br0' };
  await new DrivenVm('twin', settings, 'h2').create();
  await virsh('h2', 'destroy twin; domrename twin other');
  await expect(new DrivenVm('twin', settings).create()).rejects.toThrow('in use by the domain `other` on `h2`');
  expect(volumesOf('twin')).toEqual(['shared root']);
});
