// Guests that are not running, were made by hand, or have devices and names out of the ordinary.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { DrivenVm, observe } from './support/driven-vm.js';
import { LAB, onlyOn, virsh, whereIs } from './support/lab.js';
import { addImage, folderOf, volumesIn, volumesOf } from './support/storage.js';

const xmlOf = ({ host, name }: DrivenVm) => virsh(host, 'dumpxml', name, '--inactive', '--security-info');

const BY_HAND = `<domain type='qemu'>
  <name>old</name>
  <memory unit='MiB'>64</memory>
  <os><type arch='x86_64' machine='pc'>hvm</type></os>
  <devices>
    <disk type='volume'>
      <driver name='qemu' type='qcow2'/>
      <source pool='default' volume='old.qcow2'/>
      <target dev='vda' bus='virtio'/>
    </disk>
    <disk type='file' device='cdrom'><target dev='hdc'/></disk>
    <graphics type='vnc' passwd='sesame'><listen type='none'/></graphics>
  </devices>
</domain>`;

beforeAll(() => addImage('base', 'default'));

describe.concurrent('unusual guests', () => {
  test('a transient domain with a pool volume is imported, grown, moved and deleted, and keeps its data', async () => {
    const qemuIo = (host: string, verb: string) =>
      execa('qemu-io', ['-c', `${verb} -P 7 1M 64k`, join(folderOf(host), 'old.qcow2')]);
    for (const host of ['h1', 'h3'])
      await virsh(host, 'vol-create-as', 'default', 'old.qcow2', '16M', '--format', 'qcow2');
    await qemuIo('h1', 'write');
    writeFileSync(join(LAB, 'old.xml'), BY_HAND);
    await virsh('h1', 'create', join(LAB, 'old.xml'));
    const vm = await new DrivenVm('old').adopt();

    await virsh('h1', 'destroy', 'old');
    await vm.update({ disk: '20MiB' });
    await expect(vm.migrate('h3')).rejects.toThrow('would overwrite another file');
    await vm.migrate('h2');
    expect((await vm.report()).facts).toMatchObject({ disk: 20 });
    expect(await xmlOf(vm)).toContain("passwd='sesame'");

    await virsh('h2', 'autostart', 'old');
    expect((await observe('h2', ['old'])).warning).toContain('`old` starts with its host');
    await vm.delete();
    await qemuIo('h2', 'read');
    expect(volumesIn('h1')).not.toContain('old.qcow2');
  });

  test('a paused guest outlives two migrations on shared storage, also after it was saved', async () => {
    const vm = await new DrivenVm('paused', { disk: '1MiB', pool: 'shared', bridge: 'br0' }).create();
    await virsh('h1', 'suspend paused; managedsave paused');
    await vm.migrate('h2');
    await vm.migrate('h1');
    expect(await whereIs('paused')).toEqual(onlyOn('h1'));
    await vm.delete();
  });

  test("a stopped guest is resized and moved, and the source's disk goes once it runs", async () => {
    const vm = await new DrivenVm('stopped').create();
    await virsh('h1', 'destroy', 'stopped');
    expect(await vm.resize({ memory: 80 })).toBeUndefined();
    await vm.migrate('h2');
    expect(await vm.report()).toMatchObject({ running: false, memory: 80 });
    expect(volumesOf('stopped')).toEqual(['h1 root', 'h2 copy']);
    await vm.update({ disk: '24MiB' });
    expect(await vm.report()).toMatchObject({ running: true, facts: { disk: 24 } });
    expect(volumesOf('stopped')).toEqual(['h2 copy']);
    await vm.delete();
  });

  test('items that leave `devices` take their devices along, and those of sf come back', async () => {
    const devices = [
      `<graphics type='vnc'><listen type='none'/></graphics>`,
      `<controller type='usb' model='qemu-xhci'/>`,
      `<input type='tablet' bus='usb'/>`,
      `<memballoon model='none'/>`,
      `<serial type='null'/>`,
      `<video><model type='cirrus'/></video>`,
    ];
    const vm = await new DrivenVm('devices').create();
    const kinds = async () =>
      (await xmlOf(vm)).match(/<(graphics|input|memballoon|serial|console|model|controller type='usb')[^>]*>/g)?.sort();
    const before = await kinds();
    expect(await vm.update({ devices })).toBe('restart');
    for (const word of ['vnc', 'qemu-xhci', 'tablet', 'cirrus']) expect(String(await kinds())).toContain(word);
    await vm.update({ devices: undefined });
    expect(await kinds()).toEqual(before);
    await vm.delete();
  });

  test.each(['7', "-r f'é名"])('a VM named %s is made and deleted', async (name) => {
    const vm = await new DrivenVm(name, undefined, 'h3').create();
    expect(await vm.report()).toMatchObject({ running: true, mark: 'mark' });
    await vm.delete();
    expect(await vm.report()).toBeUndefined();
  });
});
