// What the hosts said, and what state remembers, as one snapshot.
import { append, groupBy } from '../collections/index.js';
import { didYouMean, Failure, quoted } from '../diagnostics/index.js';
import { compareNames, sortedNames } from '../fleet/index.js';
import type { DoubledVm, Fleet, ForeignVm, ObservedHost, ObservedVm, Snapshot } from '../fleet/index.js';
import type { JournalEntry, Sighting, State } from '../state/index.js';
import type { Answer } from './ask-host.js';
import type { ReportReader } from './report-reader.js';

export const mayYetTakeEffect = (entry: JournalEntry): boolean =>
  entry.event === 'begin' || (entry.event === 'failed' && entry.unsure === true);

export function snapshotOf(
  fleet: Fleet,
  reader: ReportReader,
  answers: ReadonlyMap<string, Answer>,
  state: State,
  assumedEmpty: ReadonlySet<string>,
): Snapshot {
  refuseUnknownHosts(assumedEmpty, fleet, state);
  const { hosts, copies } = sortOut(fleet, reader, answers, new Set(state.hosts), assumedEmpty);
  const isWrittenOff = (host: string): boolean => assumedEmpty.has(host) && !hosts.get(host)?.reachable;

  const unfinished = groupBy(state.unfinished, ({ vm }) => vm);
  const vms = new Map<string, ObservedVm>();
  const doubled: DoubledVm[] = [];
  copies.forEach((found, name) => {
    const steps = unfinished.get(name) ?? [];
    const twins = found.length > 1 ? doubledVm(name, found, steps) : undefined;
    if (twins) doubled.push(twins);
    const vm =
      found.find(({ host }) => host === twins?.migration?.to) ?? found.find(({ running }) => running) ?? found[0];
    if (vm) vms.set(name, withMemory(vm, state.vms.get(name), steps));
  });

  // A step that failed, or whose run died, may have taken effect.
  const begun = state.unfinished.flatMap(({ vm, sighting }) => (sighting ? [[vm, sighting] as const] : []));
  for (const [name, sighting] of [...state.vms, ...begun]) {
    if (vms.has(name) || hosts.get(sighting.host)?.reachable || isWrittenOff(sighting.host)) continue;
    vms.set(name, { ...sighting, running: true, fingerprint: undefined });
    if (!hosts.has(sighting.host))
      hosts.set(sighting.host, { reachable: false, error: 'it is not in the model', foreign: [] });
  }

  const hasVanished = ([name, { host }]: [string, Sighting]): boolean =>
    !vms.has(name) && !isWrittenOff(host) && !unfinished.get(name)?.some(({ action }) => action === 'delete');
  const creates = state.unfinished.filter(
    (entry) => entry.action === 'create' && mayYetTakeEffect(entry) && !vms.has(entry.vm) && !isWrittenOff(entry.host),
  );
  return {
    vms: new Map([...vms].sort(([a], [b]) => compareNames(a, b))),
    hosts,
    vanished: sortedNames([...state.vms].filter(hasVanished).map(([name]) => name)),
    doubled: doubled.sort((a, b) => compareNames(a.name, b.name)),
    underWay: sortedNames(state.unfinished.flatMap(({ event, vm }) => (event === 'begin' ? vm : []))),
    expected: new Map(creates.map(({ vm, host }) => [vm, host])),
  };
}

function refuseUnknownHosts(names: ReadonlySet<string>, fleet: Fleet, state: State): void {
  if (names.size === 0) return;
  const remembered = [...state.vms.values(), ...state.unfinished].map(({ host }) => host);
  const known = new Set([...fleet.hosts.keys(), ...state.hosts, ...remembered]);
  for (const name of names)
    if (!known.has(name))
      throw Failure.of(`\`--assume-empty\` names ${quoted(name)}, and neither the model nor state has such a host`, {
        hint: didYouMean(name, known) ?? 'leave it out',
      });
}

/** Each host with its foreign VMs, and every copy that was found of each of the fleet's own. */
function sortOut(
  fleet: Fleet,
  reader: ReportReader,
  answers: ReadonlyMap<string, Answer>,
  seenBefore: ReadonlySet<string>,
  assumedEmpty: ReadonlySet<string>,
): { hosts: Map<string, ObservedHost>; copies: Map<string, ObservedVm[]> } {
  const hosts = new Map<string, ObservedHost>();
  const copies = new Map<string, ObservedVm[]>();
  for (const host of fleet.hosts.keys()) {
    const answer = answers.get(host) ?? '';
    if (typeof answer === 'string') {
      const knowledge = assumedEmpty.has(host) ? { assumedEmpty: true } : { neverSeen: !seenBefore.has(host) };
      hosts.set(host, { reachable: false, error: answer, ...knowledge, foreign: [] });
      continue;
    }
    const foreign: ForeignVm[] = [];
    for (const name of Object.keys(answer.vms)) {
      const presence = reader.read(host, answer, name);
      if (presence.is === 'ours') append(copies, name, presence.vm);
      else if (presence.is === 'foreign') foreign.push(presence.vm);
    }
    const { capacity, metrics } = answer;
    hosts.set(host, {
      reachable: true,
      capacity: capacity && { cpu: capacity.cpu, memory: capacity.memory, resources: capacity.resources ?? {} },
      metrics,
      foreign: foreign.sort((a, b) => compareNames(a.name, b.name)),
    });
  }
  return { hosts, copies };
}

function doubledVm(name: string, found: readonly ObservedVm[], unfinished: readonly JournalEntry[]): DoubledVm {
  const copies = found.map(({ host, running }) => ({ host, running }));
  const step = unfinished.findLast(({ from, host }) => copies.every((copy) => [from, host].includes(copy.host)));
  return { name, copies, migration: step?.from === undefined ? undefined : { from: step.from, to: step.host } };
}

function withMemory(vm: ObservedVm, last: Sighting | undefined, unfinished: readonly JournalEntry[]): ObservedVm {
  if (!last) return vm;
  const isWhereSfPutIt = last.host === vm.host || unfinished.some(({ host }) => host === vm.host);
  return {
    ...vm,
    dependsOn: last.dependsOn,
    awaitsDeclaration: vm.awaitsDeclaration && last.awaitsDeclaration,
    movedFrom: isWhereSfPutIt ? undefined : last.host,
  };
}
