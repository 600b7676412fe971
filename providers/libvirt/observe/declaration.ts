import type { Settings } from '../../../src/provider/api.js';
import { interfaceOf } from '../domain/definition.js';
import { disksOf } from '../domain/disks.js';
import { copyOf, find, remove, textAt, xmlText, type Element } from '../xml.js';

/** What `sf import` declares for a domain that was made by hand. With its disks, a restart after a fence finds its data. */
export function settingsToDeclare(domain: Element): Settings {
  const devices = disksOf(domain).map(({ element }) => {
    const disk = copyOf(element);
    remove(find(disk, 'address'), find(disk, 'alias'));
    return xmlText(disk).replace(/>\s+</g, '><');
  });
  const nic = interfaceOf(domain);
  const values = {
    network: textAt(nic, 'source@network'),
    bridge: textAt(nic, '@type') === 'bridge' ? textAt(nic, 'source@bridge') : undefined,
    kernel: textAt(domain, 'os/kernel'),
    initrd: textAt(domain, 'os/initrd'),
    cmdline: textAt(domain, 'os/cmdline'),
    devices: devices.length > 0 ? devices : undefined,
  };
  return Object.fromEntries(Object.entries(values).flatMap(([key, value]) => (value ? [[key, value]] : [])));
}
