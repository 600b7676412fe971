import { Failure, messageOf, quoted } from '../diagnostics/index.js';
import { allReachable, compareNames, decodeMark, sortedNames } from '../fleet/index.js';
import type { Fleet, ForeignVm, ObservedHost, ObservedVm, Size, Snapshot } from '../fleet/index.js';
import type { Amounts, Connections, HostReport } from '../provider/index.js';
import type { Sighting, State } from '../state/index.js';

const HOSTS_AT_ONCE = 32;
const TIMEOUT_SECONDS = 60;

const sizeOf = ({ cpu, memory, resources = {} }: Amounts): Size => ({ cpu, memory, resources });

/** Asks every host what it runs. State fills in only what an unreachable host cannot tell. */
export async function observe(
  fleet: Fleet,
  connections: Connections,
  state: State,
  { metrics }: { metrics: boolean },
): Promise<Snapshot> {
  const answers = new Map<string, HostReport | string>();
  const queue = fleet.hosts.keys();
  const ask = async (): Promise<void> => {
    for (const name of queue) answers.set(name, await askHost(name, connections, metrics));
  };
  await Promise.all(Array.from({ length: HOSTS_AT_ONCE }, ask));

  const vms = new Map<string, ObservedVm>();
  const hosts = new Map<string, ObservedHost>();
  const seenBefore = new Set(state.hosts);
  for (const name of fleet.hosts.keys()) {
    const answer = answers.get(name) ?? '';
    if (typeof answer === 'string') {
      hosts.set(name, { reachable: false, error: answer, neverSeen: !seenBefore.has(name), foreign: [] });
      continue;
    }
    const foreign = sortOut(fleet, state, name, answer, vms);
    hosts.set(name, {
      reachable: true,
      capacity: answer.capacity && sizeOf(answer.capacity),
      metrics: answer.metrics,
      foreign,
    });
  }

  // A step that failed, or whose run died, may have taken effect.
  const begun = state.unfinished.flatMap(({ vm, sighting }) => (sighting ? [[vm, sighting] as const] : []));
  for (const [name, sighting] of [...state.vms, ...begun]) {
    if (vms.has(name) || hosts.get(sighting.host)?.reachable) continue;
    vms.set(name, { ...sighting, running: true, fingerprint: undefined });
    if (!hosts.has(sighting.host))
      hosts.set(sighting.host, { reachable: false, error: 'it is not in the model', foreign: [] });
  }
  const deleting = new Set(state.unfinished.flatMap(({ action, vm }) => (action === 'delete' ? vm : [])));
  const vanished = sortedNames([...state.vms.keys()].filter((name) => !vms.has(name) && !deleting.has(name)));
  return { vms: new Map([...vms].sort(([a], [b]) => compareNames(a, b))), hosts, vanished };
}

/** The host's report, or why there is none. */
async function askHost(name: string, connections: Connections, metrics: boolean): Promise<HostReport | string> {
  const { provider, host } = await connections.to(name);
  const patience = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<string>((resolve) => {
    timer = setTimeout(() => {
      resolve(`it did not answer within ${TIMEOUT_SECONDS} s`);
      patience.abort();
    }, TIMEOUT_SECONDS * 1000);
  });
  try {
    return await Promise.race([provider.observe({ host, metrics, signal: patience.signal }), timeout]);
  } catch (thrown) {
    return connections.secrets.mask(messageOf(thrown));
  } finally {
    clearTimeout(timer);
  }
}

/** Adds the VMs with this fleet's mark to `ours`, and returns the others. */
function sortOut(
  fleet: Fleet,
  state: State,
  host: string,
  report: HostReport,
  ours: Map<string, ObservedVm>,
): ForeignVm[] {
  const foreign: ForeignVm[] = [];
  for (const [name, vm] of Object.entries(report.vms)) {
    const reading = vm.mark === undefined ? undefined : decodeMark(vm.mark);
    if (reading?.is === 'newer')
      throw Failure.of(`${quoted(name)} on ${quoted(host)} was marked by a newer version of sf`, {
        hint: 'upgrade sf',
      });
    const mark = reading?.is === 'mark' ? reading.mark : undefined;
    if (mark?.fleet !== fleet.name) {
      foreign.push({ name, size: sizeOf(vm), fleet: mark?.fleet });
      continue;
    }
    const twin = ours.get(name);
    if (twin)
      throw Failure.of(`${quoted(name)} is on both ${quoted(twin.host)} and ${quoted(host)}`, {
        hint: 'if another apply is migrating it, wait for that; otherwise remove the copy that you do not want',
      });
    const { running, metrics, outputs } = vm;
    const dependsOn = state.vms.get(name)?.dependsOn ?? mark.dependsOn;
    ours.set(name, {
      host,
      size: sizeOf(vm),
      running,
      protect: mark.protect,
      fingerprint: mark.fingerprint,
      dependsOn,
      metrics,
      outputs,
    });
  }
  return foreign.sort((a, b) => compareNames(a.name, b.name));
}

/** What is worth remembering of a snapshot. */
export function stateFrom(fleet: Fleet, snapshot: Snapshot, before: State): State {
  const sightings = [...snapshot.vms].map(([name, { host, size, protect, dependsOn }]): [string, Sighting] => [
    name,
    { host, size, protect, dependsOn: fleet.vms.get(name)?.dependsOn ?? dependsOn },
  ]);
  // A VM is gone only when every host has said so.
  if (!allReachable(snapshot))
    for (const name of snapshot.vanished ?? []) {
      const sighting = before.vms.get(name);
      if (sighting) sightings.push([name, sighting]);
    }
  const seen = [...snapshot.hosts].flatMap(([name, host]) => (host.neverSeen ? [] : name));
  return { hosts: sortedNames(seen), vms: new Map(sightings), unfinished: [] };
}
