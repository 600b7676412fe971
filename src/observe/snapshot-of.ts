// What the hosts said, and what state remembers, as one snapshot.
import { append, groupBy } from '../collections/index.js';
import { didYouMean, Failure, quoted } from '../diagnostics/index.js';
import { compareNames, sortedNames } from '../fleet/index.js';
import type { DoubledVm, Fleet, ForeignVm, Migration, ObservedHost, ObservedVm, Snapshot } from '../fleet/index.js';
import type { JournalEntry, Sighting, State } from '../state/index.js';
import type { Answer, ObserveOptions } from './ask-host.js';
import { doubledVm, expectedHostOf, possibleSightings, transitOf } from './doubts.js';
import { refingerprint } from './refingerprint.js';
import { ReportReader } from './report-reader.js';

export function snapshotOf(
  fleet: Fleet,
  answers: ReadonlyMap<string, Answer>,
  state: State,
  { connections: { secrets }, patience, assumeEmpty }: ObserveOptions,
): Snapshot {
  const assumedEmpty = new Set(assumeEmpty);
  refuseUnknownHosts(assumedEmpty, fleet, state);
  const { hosts, copies } = sortOut(
    fleet,
    new ReportReader(fleet, secrets),
    answers,
    new Set(state.hosts),
    assumedEmpty,
  );
  const isWrittenOff = (host: string): boolean => assumedEmpty.has(host) && !hosts.get(host)?.reachable;
  const isSilent = ({ host }: Sighting): boolean => !hosts.get(host)?.reachable && !assumedEmpty.has(host);

  const unfinished = groupBy(state.unfinished, ({ vm }) => vm);
  const vms = new Map<string, ObservedVm>();
  const [inTransit, expected] = [new Map<string, Migration>(), new Map<string, string>()];
  const [doubled, vanished]: [DoubledVm[], string[]] = [[], []];
  for (const name of sortedNames([...copies.keys(), ...state.vms.keys(), ...unfinished.keys()])) {
    const [found = [], steps = [], last] = [copies.get(name), unfinished.get(name), state.vms.get(name)];
    const twins = found.length > 1 ? doubledVm(name, found, steps, patience.stepMs) : undefined;
    if (twins) doubled.push(twins);
    const running = found.find((copy) => copy.running);
    const vm = found.find(({ host }) => host === twins?.migration?.to) ?? running ?? found[0];
    const hidden = running ? undefined : possibleSightings(last, steps).find(isSilent);
    if (hidden) {
      const hasRun = !steps.some(({ action }) => action === 'create');
      vms.set(name, { ...hidden, running: hasRun, fingerprint: undefined });
      if (!hosts.has(hidden.host))
        hosts.set(hidden.host, { reachable: false, error: 'it is not in the model', foreign: [] });
      // It may be running where it cannot be seen, so a stopped copy must not be started.
      for (const { host, size } of found) setAside(hosts, host, { name, size, fleet: fleet.name, running: false });
    } else if (vm) vms.set(name, withMemory(vm, last, steps));
    else {
      const open = steps.filter(({ host, from }) => !isWrittenOff(host) && !isWrittenOff(from ?? host));
      const [transit, host] = [transitOf(open, patience.stepMs), expectedHostOf(open)];
      if (transit) inTransit.set(name, transit);
      if (host !== undefined) expected.set(name, host);
      if (last && !isWrittenOff(last.host) && !steps.some(({ action }) => action === 'delete')) vanished.push(name);
    }
  }
  refingerprint(vms, fleet, secrets);
  const underWay = sortedNames(state.unfinished.flatMap(({ event, vm }) => (event === 'begin' ? vm : [])));
  return { vms, hosts, vanished, doubled, underWay, inTransit, expected };
}

function setAside(hosts: Map<string, ObservedHost>, name: string, vm: ForeignVm): void {
  const host = hosts.get(name);
  if (host) hosts.set(name, { ...host, foreign: [...host.foreign, vm] });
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

function withMemory(vm: ObservedVm, last: Sighting | undefined, unfinished: readonly JournalEntry[]): ObservedVm {
  if (!last) return vm;
  const isWhereSfPutIt = last.host === vm.host || unfinished.some(({ host, from }) => [host, from].includes(vm.host));
  return {
    ...vm,
    dependsOn: last.dependsOn,
    awaitsDeclaration: vm.awaitsDeclaration && last.awaitsDeclaration,
    movedFrom: isWhereSfPutIt ? undefined : last.host,
  };
}
