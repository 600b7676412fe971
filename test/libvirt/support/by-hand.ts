import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOOT, serialPort } from './guest.js';
import { LAB, virsh } from './lab.js';

/** Defines a domain without sf, with a disk `NAME.qcow2` in the host's own pool. Unless it `boots`, it idles in its firmware. */
export async function defineByHand(host: string, name: string, { memory = 128, boots = false } = {}) {
  const file = join(LAB, 'by-hand.xml');
  const boot = `<kernel>${BOOT.kernel}</kernel><initrd>${BOOT.initrd}</initrd><cmdline>${BOOT.cmdline}</cmdline>`;
  writeFileSync(
    file,
    `<domain type='qemu'>
      <name>${name}</name>
      <memory unit='MiB'>${memory}</memory>
      <vcpu>1</vcpu>
      <os><type arch='x86_64' machine='pc'>hvm</type>${boots ? boot : ''}</os>
      <features><acpi/></features>
      <devices>
        <disk type='file'>
          <driver name='qemu' type='qcow2'/>
          <source file='/var/lib/libvirt/images/${name}.qcow2'/>
          <target dev='vda' bus='virtio'/>
        </disk>
        ${serialPort(name)}
      </devices>
    </domain>`,
  );
  await virsh(host, 'vol-create-as', 'default', `${name}.qcow2`, '16M', '--format', 'qcow2');
  await virsh(host, 'define', file);
}
