// A step as `disruption` and `refusal` are told of it.
import type { Fleet, ObservedVm, Settings, Vm } from '../fleet/index.js';
import type { Change, Creation } from './api.js';

const NONE: Settings = Object.freeze({});

const settingsOfProvider = (fleet: Fleet, vm: Vm): Settings => fleet.providers.get(vm.provider)?.settings ?? NONE;

export function changeOf(
  fleet: Fleet,
  vm: Vm,
  { running, facts = NONE }: ObservedVm,
  action: Change['action'],
  changed: readonly string[],
): Change {
  const { settings, size } = vm;
  return { action, running, settings, changed, provider: settingsOfProvider(fleet, vm), size, facts };
}

export function creationOf(fleet: Fleet, vm: Vm): Creation {
  const { settings, size } = vm;
  const [changed, provider] = [Object.keys(settings).sort(), settingsOfProvider(fleet, vm)];
  return { action: 'create', running: false, settings, changed, provider, size, facts: NONE };
}
