import { listed, quoted } from '../../diagnostics/index.js';
import {
  allReachable,
  changedSettings,
  isReachable,
  isStaleCopy,
  lookUpIn,
  type Fleet,
  type Snapshot,
} from '../../fleet/index.js';
import type { Plan } from '../plan.js';
import { triage } from '../triage.js';
import { verify, verifyDestruction } from '../verify/index.js';
import { lostRoom } from './lost-room.js';
import { relianceOf, type Reliance } from './reliance.js';
import { vmChanges, type VmChange } from './vm-changes.js';

interface Comparison {
  readonly fleet: Fleet;
  readonly then: Snapshot;
  readonly now: Snapshot;
  readonly plan: Plan;
  readonly reliance: Reliance;
}

/**
 * A sentence for each change that the steps rely on, from the snapshot that the plan was made for to a later one.
 * Empty only if the verifier still accepts the steps. The plan may be one to destroy the fleet.
 */
export function whatChanged(fleet: Fleet, then: Snapshot, now: Snapshot, plan: Plan): string[] {
  const reliance = relianceOf(plan.steps, fleet, then);
  const comparison = { fleet, then, now, plan, reliance };
  const changes = vmChanges(fleet, then, now);
  const answering = [...reliance.hosts].filter((host) => isReachable(now, host));
  const losses = lostRoom(fleet, then, now, plan.steps, answering);
  const sentences = [
    ...silentHosts(comparison),
    ...changes.flatMap((change) => sentenceIfReliedOn(change, comparison) ?? []),
    ...namesakes(comparison),
    ...unforeseenSettings(comparison),
    ...losses.flatMap(({ sentence, isTooMuch }) => (isTooMuch ? sentence : [])),
  ];
  if (sentences.length > 0) return sentences;

  const check = plan.steps[0]?.reason === 'destroy' ? verifyDestruction : verify;
  const faults = check(fleet, withoutUnrelated(changes, comparison), plan);
  return faults.length > 0 ? [...losses.map(({ sentence }) => sentence), ...faults] : [];
}

function sentenceIfReliedOn(change: VmChange, { fleet, then, now, plan, reliance }: Comparison): string | undefined {
  const { vm, of, predicate } = change;
  const sentence = `${quoted(vm)} ${predicate}`;
  // After another apply, the plan's rules may no longer be the fleet's. And an empty plan says that all is as it should be.
  if (reliance.stepped.has(vm) || of === 'fleet' || plan.steps.length === 0) return sentence;
  const [dependent, dependency, rule] = [reliance.needed.get(vm), reliance.dependent.get(vm), reliance.ruled.get(vm)];
  if (dependent !== undefined) return `${sentence}, and ${quoted(dependent)} depends on it`;
  if (dependency !== undefined) return `${sentence}, and it depends on ${quoted(dependency)}`;
  if (rule !== undefined) return `${sentence}, and it shares the rule ${quoted(rule)} with a VM that has a step`;
  if (of === 'power') return undefined;
  const [left, entered] = [then.vms.get(vm)?.host, now.vms.get(vm)?.host];
  if (entered !== undefined && fleet.hosts.get(entered)?.maintenance)
    return `${sentence}, and ${quoted(entered)} is to end empty`;
  const used = [entered, left].find((host) => host !== undefined && reliance.hosts.has(host));
  return used === undefined ? undefined : `${sentence}, and a step uses ${quoted(used)}`;
}

/** An update hands over all of its VM's late values, and not only those that the plan showed as changing. */
function unforeseenSettings({ fleet, now, plan }: Comparison): string[] {
  const lookUp = lookUpIn(now, (vm) => plan.placement.get(vm));
  return plan.steps.flatMap(({ action, vm, late }) => {
    const [settings, fingerprint] = [fleet.vms.get(vm)?.settings, now.vms.get(vm)?.fingerprint];
    if (action !== 'update' || !late || !settings || !fingerprint) return [];
    const keys = changedSettings(fingerprint, settings, lookUp).filter((key) => !late.changed.includes(key));
    return keys.length === 0 ? [] : `${quoted(vm)} would get another value for ${listed(keys.map(quoted))}`;
  });
}

function silentHosts({ fleet, then, now, plan, reliance }: Comparison): string[] {
  if (allReachable(now)) return [];
  const sentences: string[] = [];
  const elsewhere: string[] = [];
  now.hosts.forEach(({ reachable, error }, host) => {
    if (reachable) return;
    if (!reliance.hosts.has(host)) elsewhere.push(quoted(host));
    else sentences.push(`host ${quoted(host)} is unreachable${error === undefined ? '' : `: ${error}`}`);
  });
  reliance.needed.forEach((dependent, vm) => {
    const host = then.vms.get(vm)?.host;
    if (host !== undefined && isReachable(then, host) && !isReachable(now, host))
      sentences.push(`${quoted(dependent)} depends on ${quoted(vm)}, whose host ${quoted(host)} is unreachable`);
  });
  if (sentences.length > 0) return sentences;

  // No plan that is made now would create these, lest there be two of them.
  const held = new Set(triage(fleet, now).held);
  const doubtful = plan.steps.flatMap(({ action, vm }) => (action === 'create' && held.has(vm) ? quoted(vm) : []));
  return doubtful.length === 0
    ? []
    : [`${listed(doubtful)} may be on an unreachable host by now: ${listed(elsewhere, { joiner: 'or' })}`];
}

function namesakes({ then, now, reliance }: Comparison): string[] {
  return [...now.hosts].flatMap(([host, { foreign }]) => {
    const taken = foreign.filter(({ name }) => reliance.stepped.has(name));
    const known = new Set(taken.length > 0 ? then.hosts.get(host)?.foreign.map(({ name }) => name) : []);
    return taken.flatMap(({ name }) => {
      if (known.has(name)) return [];
      return isStaleCopy(now, name, host)
        ? `a stale copy of ${quoted(name)} is on ${quoted(host)} now`
        : `a VM called ${quoted(name)} is on ${quoted(host)} now, and is not this fleet's`;
    });
  });
}

/** `now`, less what the steps do not rely on. The verifier would blame the plan for not mending that too. */
function withoutUnrelated(changes: readonly VmChange[], { then, now, reliance }: Comparison): Snapshot {
  const drifted = new Set(changes.map(({ vm }) => vm));
  const vms = new Map(now.vms);
  then.vms.forEach((before, name) => {
    const isUnrelated = drifted.has(name) || !isReachable(now, before.host);
    if (isUnrelated && !reliance.stepped.has(name)) vms.set(name, before);
  });
  const hosts = new Map([...then.hosts].filter(([name]) => !reliance.hosts.has(name)));
  now.hosts.forEach((host, name) => reliance.hosts.has(name) && hosts.set(name, host));
  return { ...now, vms, hosts };
}
