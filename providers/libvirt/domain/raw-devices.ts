// The setting `devices`. An alias tells those of its devices from the ones that were added by hand.
import { childOf, element, find, findAll, parseXml, put, remove, textAt, type Element } from '../xml.js';

const ALIAS = 'ua-sf-';
const EXAMPLE = `such as <watchdog model='i6300esb'/>`;

export const isRawDevice = (device: Element): boolean => textAt(device, 'alias@name')?.startsWith(ALIAS) ?? false;

/** It does not repeat the text, which may hold a password. */
export function deviceFault(text: string): string | undefined {
  if (/<!DOCTYPE/i.test(text)) return 'the XML of a device must have no DOCTYPE';
  try {
    const isWrapped = ['domain', 'devices'].includes(parseXml(text).tagName);
    return isWrapped ? `write each device as an item of its own, ${EXAMPLE}` : undefined;
  } catch {
    return `it must be one well-formed XML element, ${EXAMPLE}`;
  }
}

/** What a domain can have only one of. */
function slotOf(device: Element): string | undefined {
  const kind = device.tagName;
  if (['video', 'memballoon', 'rng', 'serial'].includes(kind)) return kind;
  if (kind === 'graphics') return `${kind} ${textAt(device, '@type')}`;
  const key = { disk: 'target@dev', interface: 'mac@address', channel: 'target@name' }[kind];
  const value = key && textAt(device, key);
  return value && `${kind} ${value}`;
}

/** A device takes the place of one that sf gives every guest, or that was there before an import. */
export function setRawDevices(domain: Element, texts: readonly string[], macOf: (index: number) => string): void {
  const devices = childOf(domain, 'devices');
  const wanted = texts.map((text, index) => {
    const fault = deviceFault(text);
    if (fault) throw new Error(`item ${index + 1} of \`devices\`: ${fault}`);
    const device = parseXml(text);
    put(device, find(device, 'alias'), element('alias', { name: `${ALIAS}${index}` }));
    return device;
  });
  for (const [index, nic] of wanted.filter(({ tagName }) => tagName === 'interface').entries())
    if (!find(nic, 'mac')) nic.appendChild(element('mac', { address: macOf(index) }));

  const slots = new Set(wanted.flatMap((device) => slotOf(device) ?? []));
  const going = findAll(devices, '*').filter((device) => isRawDevice(device) || slots.has(slotOf(device) ?? ''));
  // libvirt mirrors the first serial port as a console, and would make the port again from that.
  if (going.some(({ tagName }) => tagName === 'serial'))
    remove(...findAll(devices, 'console').filter((device) => textAt(device, 'target@type') === 'serial'));
  remove(...going);
  for (const device of wanted) devices.appendChild(device);
}
