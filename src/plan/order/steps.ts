import { amountOf, dimensionsOf, formatAmount, formatSize, isReachable } from '../../fleet/index.js';
import type { Fleet, Size, Snapshot } from '../../fleet/index.js';
import { NOWHERE } from '../../placement/index.js';
import { deleteSteps, stepId } from '../deletes.js';
import { inDependencyOrder } from '../dependency-order.js';
import { hostOfStep, type Explanation, type Operation, type Step } from '../plan.js';
import { whyUpdate } from '../triage.js';
import { MigrationReasons } from './reasons.js';
import type { Route } from './sequence.js';
import type { Move } from './stage.js';
import { waitsOf } from './waits.js';

/** A route as steps: deletes, then migrations and resizes, then updates and creates in the order of `dependsOn`. */
export function stepsOf(route: Route, unwanted: readonly string[], fleet: Fleet, snapshot: Snapshot): Step[] {
  const { instance, hostOf } = route.layout;
  const { hosts, vms, home } = instance;
  const steps = deleteSteps(unwanted, fleet, snapshot, { reason: 'undeclared', because: 'no longer in the model' });
  const lastStepOf = new Map<string, string>();
  const add = (operation: Operation, after: readonly string[], why: Explanation): void => {
    const id = stepId(steps.length);
    steps.push({ id, ...operation, after: [...new Set(after)], ...why });
    lastStepOf.set(operation.vm, id);
  };

  const vmIndex = new Map(vms.map((name, vm) => [name, vm]));
  const updates = new Map<string, Explanation>();
  for (const name of vms) {
    const seen = snapshot.vms.get(name);
    const why = seen && isReachable(snapshot, seen.host) ? whyUpdate(fleet.vms.get(name)!, seen) : undefined;
    if (why) updates.set(name, why);
  }
  const last = inDependencyOrder(
    vms.filter((name, vm) => home[vm] === NOWHERE || updates.has(name)),
    (name) => fleet.vms.get(name)!.dependsOn,
  );
  const changes = route.moves.filter((move) => move.action !== 'create');
  const creates = last
    .filter((name) => !updates.has(name))
    .map((name): Move => ({ action: 'create', vm: vmIndex.get(name)!, host: hostOf[vmIndex.get(name)!]! }));

  const hostIndex = new Map(hosts.map((name, host) => [name, host]));
  const removals = steps.map((step) => ({ host: hostIndex.get(hostOfStep(step))!, size: step.size }));
  const waits = waitsOf(instance, removals, [...changes, ...creates]);
  // Nothing waits for a create to free room, so the updates among the creates shift no index that is used.
  let position = removals.length;
  const nextWaits = (): string[] => [...waits[position++]!].sort((a, b) => a - b).map(stepId);

  const reasons = new MigrationReasons(route, [...changes, ...creates], waits.slice(removals.length), removals.length);
  const sizes = new Map<string, Size>();
  changes.forEach((move, index) => {
    const [vm, host] = [vms[move.vm]!, hosts[move.host]!];
    const size = sizes.get(vm) ?? snapshot.vms.get(vm)!.size;
    if (move.action === 'migrate')
      return add({ action: 'migrate', vm, from: hosts[move.from]!, to: host, size }, nextWaits(), reasons.of(index));
    const wanted = fleet.vms.get(vm)!.size;
    sizes.set(vm, wanted);
    add({ action: 'resize', vm, host, size: wanted }, nextWaits(), {
      reason: 'size',
      because: describeResize(size, wanted),
    });
  });

  for (const vm of last) {
    const { size, dependsOn } = fleet.vms.get(vm)!;
    const host = hosts[hostOf[vmIndex.get(vm)!]!]!;
    const starts = snapshot.vms.get(vm)?.running !== true;
    const after = [vm, ...(starts ? dependsOn : [])].flatMap((name) => lastStepOf.get(name) ?? []);
    const why = updates.get(vm);
    if (why) add({ action: 'update', vm, host, size }, after, why);
    else
      add({ action: 'create', vm, host, size }, [...nextWaits(), ...after], {
        reason: 'new',
        because: formatSize(size),
      });
  }
  return steps;
}

function describeResize(from: Size, to: Size): string {
  return dimensionsOf([from, to])
    .filter((dimension) => amountOf(from, dimension) !== amountOf(to, dimension))
    .map((dimension) => [from, to].map((size) => formatAmount(dimension, amountOf(size, dimension))).join(' → '))
    .join(', ');
}
