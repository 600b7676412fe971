// Hosts that do not answer. Their VMs may still run, so none is restarted until its host has been fenced.
import { requireSecrets, signalWorker, workerAt } from '../apply/index.js';
import { append } from '../collections/index.js';
import { counted, listed, quoted } from '../diagnostics/index.js';
import { formatDuration, isReachable, type Snapshot } from '../fleet/index.js';
import { writtenOff } from '../observe/index.js';
import { isPlan } from '../plan/index.js';
import { restrain } from '../policy/restraint.js';
import { pause } from '../provider/index.js';
import { chooseEvacuees, type Evacuation } from '../workspace/evacuation.js';
import type { Proposal } from '../workspace/planning.js';
import { planUnattended } from '../workspace/unattended.js';
import { Overtaken, underLock } from './acting.js';
import { limitsOn, type Context, type Tally } from './context.js';
import { planOptions, type Situation } from './survey.js';

/** Beside the look that found it silent. One lost answer must not cost a host its power. */
const FURTHER_LOOKS = 2;
const BETWEEN_LOOKS_MS = 1000;
/** So many may well fail together, however small the fleet. */
const FEW_HOSTS = 2;

const names = (some: readonly string[]): string => listed(some.map(quoted));

/** The VMs last seen on each host that does not answer. */
function noteSilence({ model, snapshot }: Situation, { office, chronicle }: Context): Map<string, string[]> {
  const { silent } = office.memory;
  for (const host of silent.keys()) {
    if (model.fleet.hosts.has(host) && !isReachable(snapshot, host)) continue;
    silent.delete(host);
    if (model.fleet.hosts.has(host))
      chronicle.record({
        topic: 'host',
        subject: host,
        outcome: 'recovered',
        message: `${quoted(host)} answers again`,
      });
  }
  const stranded = new Map<string, string[]>();
  snapshot.hosts.forEach(({ reachable }, host) => {
    if (reachable || !model.fleet.hosts.has(host)) return;
    silent.set(host, Math.min(silent.get(host) ?? Infinity, Date.now()));
    stranded.set(host, []);
  });
  if (stranded.size > 0) snapshot.vms.forEach(({ host }, vm) => stranded.has(host) && append(stranded, host, vm));
  return stranded;
}

async function evacuationOf(hosts: readonly string[], situation: Situation, context: Context): Promise<Evacuation> {
  const { model, snapshot, findings } = situation;
  const limits = limitsOn(model, context);
  // A host is fenced only for VMs that this daemon would then create, and not hold back.
  const plan = async (without: Snapshot): Promise<Proposal> => {
    const proposal = await planUnattended(
      model,
      { ...situation, snapshot: without },
      limits.whyKeep,
      planOptions(context),
    );
    const { outcome } = proposal;
    if (!isPlan(outcome)) return proposal;
    const steps = restrain(outcome.steps, model.fleet, limits).free;
    requireSecrets(steps, { fleet: model.fleet, secrets: situation.live.secrets });
    return { ...proposal, outcome: { ...outcome, steps } };
  };
  const key = JSON.stringify([hosts, limits]);
  const evacuation = findings.evacuations.get(key) ?? (await chooseEvacuees(model, snapshot, hosts, plan));
  findings.evacuations.set(key, evacuation);
  return evacuation;
}

/** Reports each silent host, and gives the VMs that could be restarted, by the hosts that are due to be fenced. */
export async function hostsToFence(
  situation: Situation,
  context: Context,
): Promise<ReadonlyMap<string, readonly string[]>> {
  const { model, snapshot } = situation;
  const stranded = noteSilence(situation, context);
  const wait = (host: string, why: string): void => {
    const message = `${quoted(host)} is unreachable: ${snapshot.hosts.get(host)?.error ?? ''}; ${why}`;
    context.chronicle.raise({ topic: 'host', subject: host, outcome: 'waiting', message });
  };
  const fenced = new Set(situation.state.stale?.map(({ host }) => host));
  const lost = [...stranded].filter(([host, vms]) => vms.length > 0 && !fenced.has(host)).length;
  const answering = model.fleet.hosts.size - stranded.size;
  const due: string[] = [];
  for (const [host, vms] of stranded) {
    const fence = model.automation.fences.get(host);
    const silentMs = Date.now() - (context.office.memory.silent.get(host) ?? 0);
    if (vms.length === 0)
      wait(host, fenced.has(host) ? 'it has been fenced' : 'no VM of the fleet is known to be on it');
    else if (!fence) wait(host, `it has no \`fence\`, so ${names(vms)} will not be restarted elsewhere`);
    else if (answering === 0 || lost > Math.max(answering, FEW_HOSTS))
      wait(host, 'most hosts are, so the fault may be on this side, and none is fenced');
    else if (silentMs < fence.afterMs) wait(host, `it is fenced if that lasts ${formatDuration(fence.afterMs)}`);
    else due.push(host);
  }
  if (due.length === 0) return new Map();
  const { vms, left } = await evacuationOf(due, situation, context);
  for (const host of due) {
    const staying = left.filter((each) => each.host === host).map(({ vm, why }) => `${quoted(vm)} (${why})`);
    if (!vms.get(host)?.length) wait(host, `nothing on it can be restarted elsewhere: ${listed(staying, { most: 4 })}`);
  }
  return new Map([...vms].filter(([, some]) => some.length > 0));
}

function refuseIfChanged(evacuees: ReadonlyMap<string, readonly string[]>, then: Snapshot, now: Snapshot): void {
  for (const host of then.hosts.keys())
    if (isReachable(now, host) !== isReachable(then, host)) throw new Overtaken(`${quoted(host)} has come or gone`);
  for (const [host, vms] of evacuees)
    for (const vm of vms) if (now.vms.get(vm)?.host !== host) throw new Overtaken(`${quoted(vm)} has moved`);
}

/** All at once, since a host whose turn came later might have come back by then. Gives why each has failed, if it has. */
async function runFences(
  hosts: readonly string[],
  { live }: Situation,
  { office, options }: Context,
): Promise<Map<string, string | undefined>> {
  const { memory } = office;
  let saved = Promise.resolve();
  const runsAs = (pid: number): Promise<void> => {
    memory.fences = [...(memory.fences ?? []), ...[workerAt(pid) ?? []].flat()];
    return (saved = saved.then(() => office.save()));
  };
  const failures = await Promise.all(
    hosts.map(async (host) => [host, await live.fence(host, options.stop, runsAs)] as const),
  );
  memory.fences = undefined;
  options.stop.throwIfAborted();
  return new Map(failures);
}

/** Nobody would learn how they went, and one that went on might power off a host that is in use again. */
export function endOrphanedFences({ office: { memory }, options }: Context): void {
  if (options.dryRun) return;
  for (const worker of memory.fences ?? []) signalWorker(worker, 'SIGKILL');
  memory.fences = undefined;
}

/** Once a host is fenced its VMs are given up there, so the next plan finds them missing and creates them. */
export async function fence(
  evacuees: ReadonlyMap<string, readonly string[]>,
  situation: Situation,
  tally: Tally,
  context: Context,
): Promise<void> {
  const { options, chronicle, office, board } = context;
  const { model } = situation;
  board.doing(`fencing ${counted(evacuees.size, 'host')}`);
  await underLock({ model }, situation, context, async (fleet) => {
    for (let look = 0; look < FURTHER_LOOKS; look++) {
      await pause(BETWEEN_LOOKS_MS, options.stop);
      refuseIfChanged(evacuees, situation.snapshot, await fleet.observe(options.stop));
    }
    await office.confirm();
    const failures = await runFences([...evacuees.keys()], situation, context);
    const fenced: string[] = [];
    for (const [host, vms] of evacuees) {
      const failure = failures.get(host);
      if (failure === undefined) {
        fenced.push(host);
        continue;
      }
      const message = `the fence of ${quoted(host)} failed, so ${names(vms)} will not be restarted elsewhere: ${failure}`;
      tally.failures.push(message);
      chronicle.raise({ topic: 'host', subject: host, outcome: 'failed', message });
    }
    if (fenced.length === 0) return;
    // The VMs were chosen on the understanding that all these hosts would be fenced.
    const free = fenced.length === evacuees.size ? evacuees : (await evacuationOf(fenced, situation, context)).vms;
    await fleet.amend((before) => [...free].reduce((state, [host, vms]) => writtenOff(state, host, vms), before));
    tally.hasActed = true;
    for (const host of fenced) {
      const message = `${quoted(host)} was fenced, so ${names(free.get(host) ?? []) || 'no VM'} can be restarted elsewhere`;
      chronicle.record({ topic: 'host', subject: host, outcome: 'applied', message });
    }
  });
}
