// A guest's address, from libvirt's DHCP leases, else from the guest's agent, else from the host's ARP table.
import { isIPv4, isIPv6 } from 'node:net';
import { AGENT_CHANNEL, interfaceOf } from '../domain/definition.js';
import type { Domain } from '../domain/domain.js';
import { linesOf } from '../virsh/output.js';
import { optional, type Command, type Reply } from '../virsh/virsh.js';
import { find, findAll, textAt } from '../xml.js';

const SOURCES = ['lease', 'agent', 'arp'] as const;
const LINK_LOCAL = /^(169\.254\.|fe80:)/i;

interface Question {
  readonly source: (typeof SOURCES)[number];
  readonly command: Command;
  readonly mayHang: boolean;
}

export const macOf = ({ live }: Domain): string | undefined =>
  textAt(interfaceOf(live) ?? find(live, 'devices/interface'), 'mac@address');

export function addressQuestions(domain: Domain): Question[] {
  if (!domain.record || domain.state !== 'running' || macOf(domain) === undefined) return [];
  const hasAgent = findAll(domain.live, 'devices/channel/target').some(
    (target) => textAt(target, '@name') === AGENT_CHANNEL && textAt(target, '@state') === 'connected',
  );
  return SOURCES.filter((source) => source !== 'agent' || hasAgent).map((source) => ({
    source,
    command: ['domifaddr', domain.uuid, '--full', '--source', source],
    mayHang: source === 'agent',
  }));
}

/** Of the first interface, and IPv4 if there is one. An agent's answer is the guest's word, so it is checked. */
export function addressIn(
  domain: Domain,
  answers: readonly { readonly source: Question['source']; readonly reply: Reply | undefined }[],
): string | undefined {
  const mac = macOf(domain);
  const addresses = SOURCES.flatMap((source) =>
    linesOf(optional(answers.find((one) => one.source === source)?.reply) ?? ''),
  )
    .map((line) => line.trim().split(/\s+/).slice(-3))
    .filter(([itsMac]) => itsMac?.toLowerCase() === mac)
    .map(([, , withPrefix = '']) => withPrefix.replace(/\/\d+$/, ''))
    .filter((address) => !LINK_LOCAL.test(address));
  return addresses.find(isIPv4) ?? addresses.find((address) => isIPv6(address) && !address.includes('%'));
}
