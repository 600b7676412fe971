import { amountOf, dimensionsOf, formatAmount, formatSize, isReachable, lateValuesOf } from '../../fleet/index.js';
import type { Fleet, Size, Snapshot } from '../../fleet/index.js';
import { NOWHERE } from '../../placement/index.js';
import { deleteSteps, stepId } from '../deletes.js';
import { inDependencyOrder } from '../dependency-order.js';
import type { Forecast } from '../late/forecast.js';
import { hostOfStep, type Explanation, type LateFacts, type Step } from '../plan.js';
import { whyUpdate } from '../triage.js';
import { MigrationReasons } from './reasons.js';
import type { Route } from './sequence.js';
import type { Move } from './stage.js';
import { Waits, type Removal } from './waits.js';

/** A step before it has its id and waits: a move, or an update with its reason. */
type Entry = { readonly vm: number; readonly late?: LateFacts } & (
  { readonly move: Move } | { readonly move?: undefined; readonly why: Explanation }
);

/** A route as steps: deletes, then migrations and resizes, then updates and creates in the order of `dependsOn`. */
export function stepsOf(
  route: Route,
  unwanted: readonly string[],
  fleet: Fleet,
  snapshot: Snapshot,
  forecast: Forecast,
): Step[] {
  const { instance, hostOf } = route.layout;
  const { hosts, vms } = instance;
  const deletes = deleteSteps(unwanted, fleet, snapshot, { reason: 'undeclared', because: 'no longer in the model' });
  const changes = route.moves.flatMap((move): Entry | [] => (move.action === 'create' ? [] : { vm: move.vm, move }));
  const last = updatesAndCreates(route, fleet, snapshot, forecast);
  const entries = changes.concat(last);
  if (deletes.length + entries.length === 0) return [];

  const waits = new Waits(instance, removalsOf(deletes, hosts), route.moves);
  for (const { vm, move } of changes) waits.add(vm, move);
  let indexOf: Map<string, number> | undefined;
  for (const { vm, move } of last) {
    const { dependsOn, settings } = fleet.vms.get(vms[vm]!)!;
    const needed = snapshot.vms.get(vms[vm]!)?.running ? lateValuesOf(settings).map((value) => value.vm) : dependsOn;
    const lastStepOf = (name: string): number | undefined =>
      waits.lastStepOf((indexOf ??= new Map(vms.map((one, index) => [one, index]))).get(name) ?? NOWHERE);
    waits.add(
      vm,
      move,
      needed.flatMap((name) => lastStepOf(name) ?? []),
    );
  }

  const reasons = new MigrationReasons(route, entries, waits.all.slice(deletes.length), deletes.length);
  const afterOf = (step: number): string[] => waits.all[step]!.map(stepId);
  const resized = new Set<number>();
  const stepOf = (entry: Entry, index: number): Step => {
    const [id, after] = [stepId(deletes.length + index), afterOf(deletes.length + index)];
    const { move } = entry;
    const [vm, host] = [vms[entry.vm]!, hosts[move?.host ?? hostOf[entry.vm]!]!];
    const wanted = fleet.vms.get(vm)!.size;
    const late = entry.late && { late: entry.late };
    if (!entry.move) return { id, action: 'update', vm, host, size: wanted, after, ...entry.why, ...late };
    if (move?.action === 'create')
      return {
        id,
        action: 'create',
        vm,
        host,
        size: wanted,
        after,
        reason: 'new',
        because: describeCreate(wanted, snapshot.givenUp?.get(vm)),
        ...late,
      };
    const size = resized.has(entry.vm) ? wanted : snapshot.vms.get(vm)!.size;
    if (move?.action === 'migrate')
      return { id, action: 'migrate', vm, from: hosts[move.from]!, to: host, size, after, ...reasons.of(index) };
    resized.add(entry.vm);
    return {
      id,
      action: 'resize',
      vm,
      host,
      size: wanted,
      after,
      reason: 'size',
      because: describeResize(size, wanted),
    };
  };
  return deletes.map((step, index): Step => ({ ...step, after: afterOf(index) })).concat(entries.map(stepOf));
}

function removalsOf(deletes: readonly Step[], hosts: readonly string[]): Removal[] {
  if (deletes.length === 0) return [];
  const hostIndex = new Map(hosts.map((name, host) => [name, host]));
  const positions = new Map(deletes.map(({ id }, position) => [id, position]));
  return deletes.map((step) => ({
    host: hostIndex.get(hostOfStep(step))!,
    size: step.size,
    after: step.after.map((id) => positions.get(id)!),
  }));
}

function updatesAndCreates({ layout, moves }: Route, fleet: Fleet, snapshot: Snapshot, forecast: Forecast): Entry[] {
  const entries = new Map<string, Entry>();
  const withLateValues = new Map<string, number>();
  layout.instance.vms.forEach((name, vm) => {
    const seen = snapshot.vms.get(name);
    if (lateValuesOf(fleet.vms.get(name)!.settings).length > 0) return void withLateValues.set(name, vm);
    if (!seen) return void entries.set(name, { vm, move: { action: 'create', vm, host: layout.hostOf[vm]! } });
    if (seen.running && !seen.fingerprint && seen.unfinished === undefined) return;
    const why = isReachable(snapshot, seen.host) ? whyUpdate(fleet.vms.get(name)!, seen) : undefined;
    if (why) entries.set(name, { vm, why });
  });
  const dependsOn = (name: string): readonly string[] => fleet.vms.get(name)!.dependsOn;
  if (withLateValues.size > 0) {
    for (const { vm, action } of moves) forecast.expect(layout.instance.vms[vm]!, action);
    for (const [name, entry] of entries) if (!entry.move) forecast.expect(name, 'update');
    for (const name of inDependencyOrder([...withLateValues.keys()], dependsOn)) {
      const vm = withLateValues.get(name)!;
      const declared = fleet.vms.get(name)!;
      const seen = snapshot.vms.get(name);
      const create: Move = { action: 'create', vm, host: layout.hostOf[vm]! };
      const entry = seen ? forecast.update(declared, seen) : { move: create, late: forecast.create(declared) };
      if (entry) entries.set(name, { vm, ...entry });
    }
  }
  return inDependencyOrder([...entries.keys()], dependsOn).map((name) => entries.get(name)!);
}

function describeCreate(size: Size, fenced: string | undefined): string {
  return fenced === undefined ? formatSize(size) : `${fenced} was fenced; ${formatSize(size)}`;
}

function describeResize(from: Size, to: Size): string {
  return dimensionsOf([from, to])
    .filter((dimension) => amountOf(from, dimension) !== amountOf(to, dimension))
    .map((dimension) => [from, to].map((size) => formatAmount(dimension, amountOf(size, dimension))).join(' → '))
    .join(', ');
}
