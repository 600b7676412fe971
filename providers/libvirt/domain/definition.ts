// A domain's XML as sf makes it, and the edits that follow from its settings.
import type { Amounts } from '../../../src/provider/api.js';
import type { Machine } from '../machine.js';
import type { ProviderSettings, VmSettings } from '../settings.js';
import { childOf, element, find, findAll, put, remove, setAttributes, textAt, type Element } from '../xml.js';
import type { Identity } from './identity.js';
import { isRawDevice } from './raw-devices.js';

export const AGENT_CHANNEL = 'org.qemu.guest_agent.0';
const PCIE_PORTS = 10;
const BALLOON_STATS_SECONDS = 5;
/** A guest with more needs an IOMMU. */
const MOST_PLAIN_CPUS = 255;

export interface Sizing {
  readonly cpu: number;
  readonly memory: number;
  readonly maxCpu: number;
  readonly maxMemory: number;
}

/** Spare CPUs cost nothing until they are plugged in. A guest has all its spare memory until its balloon driver runs. */
export function sizingFor({ cpu, memory }: Amounts, settings: Pick<VmSettings, 'maxCpu' | 'maxMemory'>): Sizing {
  const { maxCpu = Math.min(Math.max(4, 2 * cpu), MOST_PLAIN_CPUS), maxMemory = memory } = settings;
  return { cpu, memory, maxCpu: Math.max(cpu, maxCpu), maxMemory: Math.max(memory, maxMemory) };
}

/** libvirt gives memory back in KiB, whatever unit it was given. */
export function sizingOf(domain: Element): Sizing {
  const maxCpu = Number(textAt(domain, 'vcpu') ?? 1);
  const maxMemory = Math.ceil(Number(textAt(domain, 'memory')) / 1024);
  const memory = Math.ceil(Number(textAt(domain, 'currentMemory')) / 1024) || maxMemory;
  return { cpu: Number(textAt(domain, 'vcpu@current') ?? maxCpu), memory, maxCpu, maxMemory };
}

export const hasNumaCells = (domain: Element): boolean => find(domain, 'cpu/numa') !== undefined;

/** One of the host's own. With `teaming` or a driver of its own, such a device may be able to migrate. */
export const hasPciDevice = (domain: Element): boolean =>
  findAll(domain, 'devices/hostdev').some(
    (device) => textAt(device, '@type') === 'pci' && !find(device, 'teaming') && !textAt(device, 'driver@model'),
  );

export function setSizing(domain: Element, wanted: Sizing): void {
  const before = sizingOf(domain);
  const { cpu, memory } = wanted;
  const { maxCpu, maxMemory } = hasNumaCells(domain) ? before : wanted;
  if (memory !== before.memory || maxMemory !== before.maxMemory)
    for (const [name, mib] of Object.entries({ memory: maxMemory, currentMemory: memory }))
      put(domain, find(domain, name), element(name, { unit: 'KiB' }, mib * 1024));
  if (cpu === before.cpu && maxCpu === before.maxCpu) return;

  // A topology must add up to the maximum.
  const topology = find(domain, 'cpu/topology');
  const perSocket = ['dies', 'clusters', 'cores', 'threads'].reduce(
    (product, level) => product * Number(textAt(topology, `@${level}`) ?? 1),
    1,
  );
  const sockets = Math.ceil(maxCpu / perSocket);
  if (topology) setAttributes(topology, { sockets });
  const vcpu = childOf(domain, 'vcpu');
  setAttributes(vcpu, { current: cpu });
  vcpu.textContent = String(sockets * perSocket);
  remove(find(domain, 'vcpus'));
}

function cpuOf(model: string | undefined): Element | undefined {
  if (model === undefined) return undefined;
  if (['host-model', 'host-passthrough', 'maximum'].includes(model)) return element('cpu', { mode: model });
  return element('cpu', { mode: 'custom', match: 'exact' }, element('model', { fallback: 'forbid' }, model));
}

/** Each device takes a port, and no port can be added while the guest runs. These leave some for `virsh attach-disk`. */
function pciePorts(): Element[] {
  const models = ['pcie-root', ...Array<string>(PCIE_PORTS).fill('pcie-root-port')];
  return models.map((model, index) => element('controller', { type: 'pci', index, model }));
}

export function standardDevices(arch: string | undefined): Element[] {
  return [
    element('controller', { type: 'usb', model: 'none' }),
    element('serial', { type: 'pty' }),
    element('channel', { type: 'unix' }, element('target', { type: 'virtio', name: AGENT_CHANNEL })),
    // The boot loader of some cloud images needs a screen.
    ...(arch === 'x86_64' ? [element('video', {}, element('model', { type: 'vga' }))] : []),
    element('memballoon', { model: 'virtio' }, element('stats', { period: BALLOON_STATS_SECONDS })),
    element('rng', { model: 'virtio' }, element('backend', { model: 'random' }, '/dev/urandom')),
  ];
}

/** Without disks, network or anything else that the VM's settings decide. */
export function newDomain(identity: Identity, sizing: Sizing, host: Machine, settings: ProviderSettings): Element {
  const isPc = host.arch === 'x86_64';
  const { machine = isPc ? 'q35' : undefined, cpuModel = host.hasKvm ? 'host-model' : undefined } = settings;
  return element(
    'domain',
    { type: host.hasKvm ? 'kvm' : 'qemu' },
    element('name', {}, identity.name),
    element('uuid', {}, identity.uuid),
    element('memory', { unit: 'KiB' }, sizing.maxMemory * 1024),
    element('currentMemory', { unit: 'KiB' }, sizing.memory * 1024),
    element('vcpu', { current: sizing.cpu }, sizing.maxCpu),
    element('os', {}, element('type', { arch: host.arch, machine }, 'hvm')),
    isPc && element('features', {}, element('acpi'), element('apic')),
    cpuOf(cpuModel),
    element('clock', { offset: 'utc' }),
    element('devices', {}, ...(machine?.includes('q35') ? pciePorts() : []), ...standardDevices(host.arch)),
  );
}

export function setDirectBoot(domain: Element, key: 'kernel' | 'initrd' | 'cmdline', value: string | undefined): void {
  const os = childOf(domain, 'os');
  put(os, find(os, key), value ? element(key, {}, value) : undefined);
}

/** The one that `network` and `bridge` stand for. */
export const interfaceOf = (domain: Element): Element | undefined =>
  findAll(domain, 'devices/interface').find((device) => !isRawDevice(device));

/** An interface that is there keeps its MAC address and its slot, by which the guest knows it. */
export function setInterface(domain: Element, { network, bridge }: VmSettings, mac: string): void {
  const [type, name] = network === undefined ? ['bridge', bridge] : ['network', network];
  const present = interfaceOf(domain);
  if (name === undefined) return remove(present);
  if (textAt(present, '@type') === type && textAt(present, `source@${type}`) === name) return;
  const device =
    present ?? element('interface', {}, element('mac', { address: mac }), element('model', { type: 'virtio' }));
  setAttributes(device, { type });
  put(device, find(device, 'source'), element('source', { [type]: name }));
  if (!present) childOf(domain, 'devices').appendChild(device);
}
