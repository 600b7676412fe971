// Which VMs of unreachable hosts can be created elsewhere, found by planning as if they had been written off.
import { append, connectedSets, sumOf } from '../collections/index.js';
import { Failure, listed, quoted } from '../diagnostics/index.js';
import { compareNames, isReachable, isStaleCopy, membersOf, sortedNames } from '../fleet/index.js';
import type { Fleet, ObservedVm, Snapshot } from '../fleet/index.js';
import type { Model } from '../model/index.js';
import { inDependencyOrder } from '../plan/dependency-order.js';
import { isPlan } from '../plan/index.js';
import { mostThatFit, type Refusal } from './most-that-fit.js';
import type { Proposal } from './planning.js';

export interface Evacuation {
  /**
   * By host; one with nothing to restart is left out. A VM that was migrating between two of them is under both. They
   * are known to fit only if all are written off.
   */
  readonly vms: ReadonlyMap<string, readonly string[]>;
  readonly left: readonly { readonly vm: string; readonly host: string; readonly why: string }[];
}

type Planner = (snapshot: Snapshot) => Promise<Proposal>;

/** A VM is chosen only if `plan` gives a step that creates it. */
export async function chooseEvacuees(
  { fleet }: Pick<Model, 'fleet'>,
  snapshot: Snapshot,
  hosts: readonly string[],
  plan: Planner,
): Promise<Evacuation> {
  const dead = new Set(hosts.filter((host) => !isReachable(snapshot, host)));
  const stranded = [...snapshot.vms].filter(([, { host }]) => dead.has(host)).sort(([a], [b]) => compareNames(a, b));
  const obstacles = new Map(stranded.map(([name, seen]) => [name, obstacleTo(name, seen, fleet, snapshot, dead)]));
  const candidates = [...obstacles].flatMap(([name, obstacle]) => (obstacle === undefined ? name : []));
  const refused = await mostThatFit(partiesOf(candidates, fleet), (some) => refusalOf(some, fleet, snapshot, plan));

  const vms = new Map<string, string[]>();
  const left: Evacuation['left'][number][] = [];
  for (const [vm, seen] of stranded) {
    const why = obstacles.get(vm) ?? refused.get(vm);
    if (why === undefined) for (const host of hostsOf(seen)) append(vms, host, vm);
    else left.push({ vm, host: seen.host, why });
  }
  return { vms, left };
}

const hostsOf = ({ host, mayBeOn = [] }: ObservedVm): string[] => [host, ...mayBeOn];

function obstacleTo(
  name: string,
  seen: ObservedVm,
  fleet: Fleet,
  snapshot: Snapshot,
  dead: ReadonlySet<string>,
): string | undefined {
  const [vm, hosts] = [fleet.vms.get(name), hostsOf(seen)];
  if (!vm) return 'it is not in the model';
  if (vm.protect || seen.protect) return 'it is protected';
  if (!vm.movable) return 'it is not movable';
  if (vm.host !== undefined && !isReachable(snapshot, vm.host)) return `it is pinned to ${quoted(vm.host)}`;
  const unfenced = hosts.find((host) => !dead.has(host));
  if (unfenced !== undefined) return `it may be on ${quoted(unfenced)}, which does not answer either`;
  const unasked = hosts.find((host) => snapshot.hosts.get(host)?.providerFailed);
  if (unasked !== undefined) return `the provider itself has failed, so ${quoted(unasked)} may be sound`;
  // That copy would be taken for the VM and started, though it may have only half of its data.
  for (const [host, { foreign }] of snapshot.hosts)
    if (foreign.some((copy) => copy.name === name && copy.fleet === fleet.name) && !isStaleCopy(snapshot, name, host))
      return `${quoted(host)} has a stopped copy of it, perhaps from an unfinished migration`;
  return undefined;
}

/** VMs that must be together go together. The smallest come first, but each after those that it depends on. */
function partiesOf(candidates: readonly string[], fleet: Fleet): string[][] {
  const isCandidate = new Set(candidates);
  const ties = [...fleet.rules.values()].flatMap((rule) =>
    rule.type === 'colocate' && rule.priority === 'required' ? [rule.vms.filter((vm) => isCandidate.has(vm))] : [],
  );
  const memoryOf = (party: readonly string[]): number => sumOf(party, (vm) => fleet.vms.get(vm)?.size.memory ?? 0);
  const bySize = connectedSets(candidates, ties).sort((a, b) => memoryOf(a) - memoryOf(b));
  const order = inDependencyOrder(bySize.flat(), (vm) => fleet.vms.get(vm)?.dependsOn ?? []);
  // By its last member, so that a party comes after all that any of its members needs.
  return connectedSets(order.toReversed(), ties).reverse();
}

async function refusalOf(
  vms: readonly string[],
  fleet: Fleet,
  snapshot: Snapshot,
  plan: Planner,
): Promise<Refusal | undefined> {
  const gone = new Set(vms);
  try {
    const { outcome } = await plan({ ...snapshot, vms: new Map([...snapshot.vms].filter(([vm]) => !gone.has(vm))) });
    if (outcome.status === 'unknown')
      return { why: `no plan was found: ${outcome.message}`, suspects: [], isSlow: true };
    if (!isPlan(outcome)) {
      const { message, rules, vms: suspects } = outcome.conflict;
      const types = new Set(rules.map((rule) => fleet.rules.get(rule)?.type));
      const similar = [...fleet.rules.values()].filter(
        ({ type, priority }) => priority === 'required' && types.has(type),
      );
      return { why: `no plan exists: ${message}`, suspects, alike: similar.flatMap(membersOf) };
    }
    const created = new Set(outcome.steps.flatMap(({ action, vm }) => (action === 'create' ? vm : [])));
    const suspects = sortedNames(vms.filter((vm) => !created.has(vm)));
    if (suspects.length === 0) return undefined;
    const cause = suspects.some((vm) => outcome.held.includes(vm)) ? 'an unreachable host' : 'a step that is held back';
    return { why: `${listed(suspects.map(quoted))} would have to wait for ${cause}`, suspects };
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    const problem = thrown.problems.find(({ severity }) => severity === 'error');
    return { why: `no plan can be made: ${problem?.message ?? thrown.message}`, suspects: [] };
  }
}
