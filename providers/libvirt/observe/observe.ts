// A host's report, from three connections at most: the list, each domain's details, and addresses and usage.
import type { HostReport, Json, ObserveRequest, VmReport } from '../../../src/provider/api.js';
import { Domain } from '../domain/domain.js';
import { Identity } from '../domain/identity.js';
import { Roster } from '../domain/roster.js';
import { machineIn, type Machine } from '../machine.js';
import { fieldsOf, LIST_DOMAINS, numberIn, uuidsByName } from '../virsh/output.js';
import { required, type Virsh } from '../virsh/virsh.js';
import { addressIn, addressQuestions, macOf } from './address.js';
import { settingsToDeclare } from './declaration.js';
import { Sample, USAGE_QUESTIONS } from './usage.js';

/** A guest's agent may never answer, and that must not make its host unreachable. */
const EXTRAS_LIMIT_MS = 10_000;
const NO_KVM = 'there is no KVM, so new guests are emulated, which is many times slower';

/** Leaves out only those that are shown to have gone since they were listed. */
export async function readDomains(virsh: Virsh, uuids: readonly string[]): Promise<Domain[]> {
  if (uuids.length === 0) return [];
  const questions = uuids.map((uuid) => Domain.questions(uuid));
  const replies = await virsh.batch([...questions.flat(), ...Roster.QUESTIONS]);
  const roster = new Roster(replies);
  const remaining = new Set(roster.uuidsByName.values());
  return uuids.flatMap((uuid, index) => {
    const own = replies.splice(0, questions[index]?.length);
    return remaining.has(uuid) ? new Domain(uuid, own, roster) : [];
  });
}

export async function observe(virsh: Virsh, fleet: string, { only, metrics }: ObserveRequest): Promise<HostReport> {
  const [list, nodeInfo, capabilities] = await virsh.batch([LIST_DOMAINS, ['nodeinfo'], ['capabilities']]);
  const listed = [...uuidsByName(required(list))].filter(([name]) => only?.includes(name) ?? true);
  const node = fieldsOf(required(nodeInfo));
  const [cpu, kib] = [numberIn(node, 'CPU(s)'), numberIn(node, 'Memory size')];
  const domains = await readDomains(
    virsh,
    listed.map(([, uuid]) => uuid),
  );

  const usageQuestions = metrics ? USAGE_QUESTIONS : [];
  const lookups = domains.flatMap((domain) => addressQuestions(domain).map((question) => ({ domain, ...question })));
  lookups.sort((a, b) => Number(a.mayHang) - Number(b.mayHang));
  const extras = await virsh.batch([...usageQuestions, ...lookups.map(({ command }) => command)], {
    limitMs: EXTRAS_LIMIT_MS,
  });
  const sample = new Sample(extras.splice(0, usageQuestions.length), cpu ?? 1);
  const addressOf = (domain: Domain): string | undefined =>
    addressIn(
      domain,
      lookups.flatMap((lookup, index) =>
        lookup.domain === domain ? { source: lookup.source, reply: extras[index] } : [],
      ),
    );

  const reportOn = (domain: Domain): VmReport => ({
    ...domain.size,
    running: domain.state === 'running',
    metrics: metrics ? sample.ofDomain(domain) : undefined,
    ...(domain.record ? ownReport(domain, fleet, addressOf(domain)) : { settings: settingsToDeclare(domain.stored) }),
  });
  return {
    vms: Object.fromEntries(domains.map((domain) => [domain.name, reportOn(domain)])),
    partial: only !== undefined,
    capacity: cpu && kib ? { cpu, memory: Math.floor(kib / 1024) } : undefined,
    metrics: metrics ? sample.ofHost() : undefined,
    warning: warningOf(machineIn(required(capabilities)), domains),
  };
}

function warningOf({ hasKvm }: Machine, domains: readonly Domain[]): string | undefined {
  const eager = domains.find(({ record, startsWithHost }) => record && startsWithHost);
  const autostart =
    eager &&
    `\`${eager.name}\` starts with its host, so after a fence it could run twice; use \`virsh autostart --disable\``;
  return [!hasKvm && NO_KVM, autostart].filter(Boolean).join('; ') || undefined;
}

function ownReport(domain: Domain, fleet: string, address: string | undefined): Partial<VmReport> {
  const { uuid, record } = domain;
  const mac = macOf(domain);
  const outputs: Record<string, Json> = { uuid, ...(mac && { mac }), ...(address && { address }) };
  const hasLoose = record?.loose.some(({ deferred }) => !deferred);
  return {
    mark: record?.mark,
    outputs,
    facts: domain.factsFor(new Identity(fleet, domain.name)),
    unfinished: record?.incomplete
      ? 'it was only half made'
      : hasLoose
        ? 'an earlier step left volumes to delete'
        : undefined,
  };
}
