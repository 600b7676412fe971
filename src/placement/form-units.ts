import { connectedSets, sumOf } from '../collections/index.js';
import { movedMemory, NOWHERE, type Colocate, type Instance } from './instance.js';
import { siteOf } from './site.js';
import type { Unit } from './unit.js';

/** The one empty list that all units start with. */
export const NONE: readonly never[] = [];
/** A scope with less than one in so many VMs is looked up in a sparse array. */
const SPARSE = 100;

/** Joins the VMs that the `merges` keep on one host. The units have no constraints yet. */
export function formUnits(
  instance: Instance,
  vms: readonly number[],
  merges: readonly Colocate[],
): { all: Unit[]; unitOf: (Unit | undefined)[] } {
  const inScope = merges.length > 0 && vms.length < instance.vms.length ? new Set(vms) : undefined;
  const links = merges.map((merge) => (inScope ? merge.vms.filter((vm) => inScope.has(vm)) : merge.vms));
  const mates = new Map<number, number[]>();
  for (const set of connectedSets([...new Set(links.flat())], links)) for (const vm of set) mates.set(vm, set);

  const { alone } = siteOf(instance);
  const loneUnit = (vm: number, index: number): Unit => {
    const home = instance.home[vm]!;
    if (home === NOWHERE) return newUnit(index, [vm], instance.shapes[vm]!, NONE, 0);
    return newUnit(index, [vm], instance.shapes[vm]!, alone[home]!, movedMemory(instance, vm));
  };
  const all: Unit[] = [];
  const unitOf = vms.length * SPARSE > instance.vms.length ? new Array<Unit | undefined>(instance.vms.length) : [];
  for (const vm of vms) {
    if (unitOf[vm]) continue;
    const set = mates.get(vm)?.sort((a, b) => a - b);
    const unit = set ? merged(set.map((mate) => loneUnit(mate, all.length))) : loneUnit(vm, all.length);
    all.push(unit);
    unitOf[vm] = unit;
    if (set) for (const mate of set) unitOf[mate] = unit;
  }
  return { all, unitOf };
}

function newUnit(index: number, vms: number[], demand: Float64Array, homes: readonly number[], memory: number): Unit {
  return { index, vms, demand, homes, memory, constraints: NONE, spreads: NONE, groups: NONE, aparts: NONE };
}

function merged(parts: readonly Unit[]): Unit {
  const demand = parts[0]!.demand.map((_, d) => sumOf(parts, (part) => part.demand[d]!));
  const [vms, homes] = [parts.flatMap((part) => part.vms), parts.flatMap((part) => part.homes)];
  return newUnit(
    parts[0]!.index,
    vms,
    demand,
    homes,
    sumOf(parts, (part) => part.memory),
  );
}
