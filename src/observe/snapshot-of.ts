// What the hosts said, and what state remembers, as one snapshot.
import { append } from '../collections/index.js';
import { didYouMean, Failure, quoted } from '../diagnostics/index.js';
import { compareNames } from '../fleet/index.js';
import type { Fleet, ForeignVm, ObservedHost, ObservedVm, Snapshot } from '../fleet/index.js';
import type { Secrets } from '../provider/index.js';
import type { State } from '../state/index.js';
import { isSilence, type Answer, type ObserveOptions } from './ask-host.js';
import { refingerprint } from './refingerprint.js';
import { ReportReader } from './report-reader.js';
import { Whereabouts } from './whereabouts.js';

export function snapshotOf(
  fleet: Fleet,
  answers: ReadonlyMap<string, Answer>,
  state: State,
  { connections: { secrets }, patience, assumeEmpty }: ObserveOptions,
): Snapshot {
  const assumedEmpty = new Set(assumeEmpty);
  refuseUnknownHosts(assumedEmpty, fleet, state);
  const { hosts, copies } = sortOut(fleet, secrets, answers, new Set(state.hosts), assumedEmpty);
  const snapshot = new Whereabouts(fleet, state, hosts, assumedEmpty, patience.stepMs).gather(copies);
  refingerprint(snapshot.vms, fleet, secrets);
  return snapshot;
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
  secrets: Secrets,
  answers: ReadonlyMap<string, Answer>,
  seenBefore: ReadonlySet<string>,
  assumedEmpty: ReadonlySet<string>,
): { hosts: Map<string, ObservedHost>; copies: Map<string, ObservedVm[]> } {
  const reader = ReportReader.of(fleet, secrets);
  const hosts = new Map<string, ObservedHost>();
  const copies = new Map<string, ObservedVm[]>();
  for (const host of fleet.hosts.keys()) {
    const answer = answers.get(host) ?? { why: '', providerFailed: true };
    if (isSilence(answer)) {
      const knowledge = assumedEmpty.has(host) ? { assumedEmpty: true } : { neverSeen: !seenBefore.has(host) };
      const blame = answer.providerFailed && { providerFailed: true };
      hosts.set(host, { reachable: false, error: answer.why, ...blame, ...knowledge, foreign: [] });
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
      warning: secrets.maskClause(answer.warning),
      foreign: foreign.length > 1 ? foreign.sort((a, b) => compareNames(a.name, b.name)) : foreign,
    });
  }
  return { hosts, copies };
}
