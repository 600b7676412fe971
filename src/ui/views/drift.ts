// Where what runs differs from the model.
import { listed } from '../../diagnostics/index.js';
import {
  changedSettings,
  formatSize,
  isReachable,
  lookUpIn,
  sameSize,
  type ObservedVm,
  type Vm,
} from '../../fleet/index.js';
import type { FleetView, StatusView } from '../screen.js';

export interface Drift {
  /** A VM, or a rule. */
  readonly name: string;
  /** The same words for all drift of one sort, to count it by. */
  readonly kind: string;
  readonly detail: string;
}

function differences(vm: Vm, seen: ObservedVm, { fleet, snapshot }: FleetView): Drift[] {
  const found: Drift[] = [];
  const add = (kind: string, detail = kind): void => void found.push({ name: vm.name, kind, detail });
  if (!seen.running && isReachable(snapshot, seen.host)) add('stopped');
  if (seen.unfinished !== undefined) add('unfinished', `unfinished: ${seen.unfinished}`);
  if (!sameSize(vm.size, seen.size))
    add('another size', `has ${formatSize(seen.size)}; the model says ${formatSize(vm.size)}`);
  if (seen.fingerprint) {
    const changed = changedSettings(seen.fingerprint, vm.settings, lookUpIn(snapshot));
    if (changed.length > 0) add('settings changed', `settings changed: ${listed(changed)}`);
    if (seen.protect !== vm.protect)
      add('protection changed', vm.protect ? 'not yet protected' : 'still protected, unlike in the model');
  }
  const host = fleet.hosts.get(seen.host);
  if (!host) add('on a host that is not in the model', `on ${seen.host}, which is not in the model`);
  if (host?.maintenance) add('on a host in maintenance', `on ${seen.host}, which is in maintenance`);
  if (vm.host !== undefined && vm.host !== seen.host)
    add('off its pinned host', `on ${seen.host}, but pinned to ${vm.host}`);
  return found;
}

export function driftOf(view: StatusView): Drift[] {
  const { fleet, snapshot, brokenRules = [] } = view;
  const mayBeHidden = [...snapshot.hosts.values()].some((host) => host.neverSeen);
  const absence = mayBeHidden ? 'missing, unless it is on an unreachable host' : 'missing';
  const plainly = (name: string, kind: string): Drift => ({ name, kind, detail: kind });
  return [
    ...[...fleet.vms.values()].flatMap((vm) => {
      const seen = snapshot.vms.get(vm.name);
      return seen ? differences(vm, seen, view) : [plainly(vm.name, absence)];
    }),
    ...[...snapshot.vms].flatMap(([name, { awaitsDeclaration }]) =>
      fleet.vms.has(name)
        ? []
        : plainly(name, awaitsDeclaration ? 'imported, and not declared yet' : 'no longer in the model'),
    ),
    ...(snapshot.doubled ?? []).map(({ name, copies, migration }) => {
      const hosts = listed(copies.map(({ host, running }) => `${host} (${running ? 'running' : 'stopped'})`));
      return {
        name,
        kind: 'on several hosts',
        detail: `on ${hosts}${migration ? '; its migration is unfinished' : ''}`,
      };
    }),
    ...(snapshot.stale ?? []).map(({ vm, host, running }) => ({
      name: vm,
      kind: 'stale copy',
      detail: `stale copy on ${host} (${running ? 'running' : 'stopped'}), which was fenced`,
    })),
    ...brokenRules.map((name) => {
      const priority = fleet.rules.get(name)?.priority ?? 'required';
      return plainly(name, `${priority === 'required' ? priority : `${priority}-priority`} rule is broken`);
    }),
  ];
}
