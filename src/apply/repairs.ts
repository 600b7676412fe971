// What to do about a VM that a migration has left on both of its hosts, where no copy that runs is ever deleted.
import { hasSwitchedOver, type DoubledVm, type Snapshot } from '../fleet/index.js';
import { removeStaleCopies } from './stale-copies.js';
import type { Task } from './task.js';

type Repair = (vm: DoubledVm, snapshot: Snapshot, id: string) => Task | undefined;

const runsOn = ({ copies }: DoubledVm, host: string): boolean =>
  copies.some((copy) => copy.host === host && copy.running);

function dropCopy(vm: DoubledVm, snapshot: Snapshot, id: string): Task | undefined {
  const seen = snapshot.vms.get(vm.name);
  const [runs, stopped] = [true, false].map((running) => vm.copies.find((copy) => copy.running === running));
  if (!vm.migration || !seen || seen.protect || !runs || !stopped) return undefined;
  const why = {
    reason: 'unfinished',
    because: `it runs on ${runs.host}, so the stopped copy that its migration left on ${stopped.host} is deleted`,
  } as const;
  return {
    id,
    action: 'delete',
    vm: vm.name,
    host: stopped.host,
    size: seen.size,
    after: [],
    ...why,
    leftoverOf: vm.migration,
  };
}

function finish(vm: DoubledVm, snapshot: Snapshot, id: string): Task | undefined {
  const seen = snapshot.vms.get(vm.name);
  if (!vm.migration || !seen) return undefined;
  const { from, to } = vm.migration;
  // Once it has switched over, the source is stale, and to migrate that would undo what the VM has done since.
  if (hasSwitchedOver(vm)) return dropCopy(vm, snapshot, id);
  const why = {
    reason: 'unfinished',
    because: `its migration from ${from} to ${to} was cut short, so it is run again`,
  } as const;
  return { id, action: 'migrate', vm: vm.name, from, to, size: seen.size, after: [], ...why };
}

function takeBack(vm: DoubledVm, snapshot: Snapshot, id: string): Task | undefined {
  return vm.migration && runsOn(vm, vm.migration.from) ? dropCopy(vm, snapshot, id) : undefined;
}

const tasksBy =
  (repair: Repair) =>
  (snapshot: Snapshot): Task[] =>
    (snapshot.doubled ?? []).flatMap((vm, index) => (vm.goesOn ? [] : (repair(vm, snapshot, `r${index + 1}`) ?? [])));

/** To be tried in turn, each on a new snapshot: only the provider knows what is safe, so it gets the first try. */
export const REPAIRS: readonly ((snapshot: Snapshot) => Task[])[] = [
  removeStaleCopies,
  tasksBy(finish),
  tasksBy(takeBack),
];
