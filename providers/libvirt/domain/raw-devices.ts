// The setting `devices`. An alias tells which item each device came from, and tells them from those added by hand.
import { createHash } from 'node:crypto';
import { childOf, element, find, findAll, parseXml, put, remove, textAt, type Element } from '../xml.js';

const ALIAS = 'ua-sf-';
const EXAMPLE = `such as <watchdog model='i6300esb'/>`;

/** libvirt passes over any other element in silence. */
const KINDS = (
  'audio channel console controller crypto disk emulator filesystem graphics hostdev hub input interface iommu lease ' +
  'memballoon memory nvram panic parallel pstore redirdev redirfilter rng serial shmem smartcard sound tpm video vsock ' +
  'watchdog'
).split(' ');

const aliasOf = (device: Element): string | undefined => textAt(device, 'alias@name');

export const isRawDevice = (device: Element): boolean => aliasOf(device)?.startsWith(ALIAS) ?? false;

/** One for each item. Two items may have the same text. */
export function aliasesFor(texts: readonly string[]): string[] {
  return texts.map((text, index) => {
    const earlier = texts.slice(0, index).filter((other) => other === text).length;
    return `${ALIAS}${createHash('sha256').update(`${earlier} ${text.trim()}`).digest('hex').slice(0, 12)}`;
  });
}

/** It does not repeat the text, which may hold a password. */
export function deviceFault(text: string): string | undefined {
  if (/<!DOCTYPE/i.test(text)) return 'the XML of a device must have no DOCTYPE';
  try {
    const kind = parseXml(text).tagName;
    if (['domain', 'devices'].includes(kind)) return `write each device as an item of its own, ${EXAMPLE}`;
    return KINDS.includes(kind) ? undefined : `libvirt has no such kind of device; it has ${KINDS.join(', ')}`;
  } catch {
    return `it must be one well-formed XML element, ${EXAMPLE}`;
  }
}

/** What a domain can have only one of. */
function slotOf(device: Element): string | undefined {
  const kind = device.tagName;
  if (['video', 'memballoon', 'rng', 'serial', 'emulator', 'redirfilter', 'iommu'].includes(kind)) return kind;
  if (kind === 'controller' && textAt(device, '@type') === 'usb') return `usb ${textAt(device, '@index') ?? 0}`;
  const key = {
    disk: 'target@dev',
    interface: 'mac@address',
    channel: 'target@name',
    graphics: '@type',
    audio: '@id',
    lease: 'key',
  }[kind];
  const value = key && textAt(device, key);
  return value && `${kind} ${value}`;
}

/** For the record, since libvirt keeps no alias on some devices, such as `graphics`. Disks and interfaces keep theirs. */
export function slotsHeldBy(texts: readonly string[]): string[] {
  const devices = texts.map(parseXml).filter(({ tagName }) => !['disk', 'interface'].includes(tagName));
  return [...new Set(devices.flatMap((device) => slotOf(device) ?? []))];
}

/** Empties the slots whose items have gone, and puts back those of `standard` whose place they had taken. */
export function vacate(domain: Element, slots: readonly string[], standard: readonly Element[]): void {
  const isInOne = (device: Element): boolean => slots.includes(slotOf(device) ?? '');
  remove(...findAll(domain, 'devices/*').filter(isInOne));
  for (const device of standard.filter(isInOne)) childOf(domain, 'devices').appendChild(device);
}

/**
 * The device of an item that has not changed stays as it is, since a snapshot may have given a disk another file by now.
 * `imported` are the aliases of the items at the import. A new item takes the place of any device in its slot.
 */
export function setRawDevices(
  domain: Element,
  texts: readonly string[],
  imported: readonly string[],
  macOf: (index: number) => string,
): void {
  const devices = childOf(domain, 'devices');
  // libvirt mirrors the first serial port as a console, and would make the port again from that.
  const mirrors = findAll(devices, 'console').filter((device) => textAt(device, 'target@type') === 'serial');
  const present = findAll(devices, '*').filter((device) => !mirrors.includes(device));
  const wanted = aliasesFor(texts).map((alias, index) => {
    const text = texts[index] ?? '';
    const fault = deviceFault(text);
    if (fault) throw new Error(`item ${index + 1} of \`devices\`: ${fault}`);
    const written = parseXml(text);
    const slot = imported.includes(alias) ? slotOf(written) : undefined;
    const isIts = (one: Element): boolean =>
      isRawDevice(one) ? aliasOf(one) === alias : !!slot && slotOf(one) === slot;
    const device = present.find(isIts) ?? written;
    if (aliasOf(device) !== alias) put(device, find(device, 'alias'), element('alias', { name: alias }));
    return device;
  });

  const nics = wanted.filter(({ tagName }) => tagName === 'interface');
  for (const nic of nics.filter((one) => !find(one, 'mac'))) {
    const taken = nics.map((one) => textAt(one, 'mac@address'));
    nic.appendChild(
      element('mac', { address: nics.map((_, index) => macOf(index)).find((mac) => !taken.includes(mac)) }),
    );
  }

  const coming = wanted.filter((device) => !present.includes(device));
  const slots = new Set(coming.flatMap((device) => slotOf(device) ?? []));
  const going = present.filter((one) => !wanted.includes(one) && (isRawDevice(one) || slots.has(slotOf(one) ?? '')));
  if (going.some(({ tagName }) => tagName === 'serial')) remove(...mirrors);
  remove(...going);
  for (const device of coming) devices.appendChild(device);
}
