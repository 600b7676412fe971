// What the solver must heed beyond the model, because of what was observed.
import { isReachable, isStaleCopy, type Fleet, type Rule, type Snapshot } from '../fleet/index.js';

/** A host has one VM of a name, so none may go where a stranger has its name. */
export function avoidingNamesakes(fleet: Fleet, snapshot: Snapshot): Fleet {
  const rules: [string, Rule][] = [];
  snapshot.hosts.forEach(({ foreign }, host) => {
    for (const { name: vm } of foreign) {
      if (!fleet.vms.has(vm) || snapshot.vms.get(vm)?.host === host) continue;
      const name = `${host} has a ${isStaleCopy(snapshot, vm, host) ? 'stale copy of' : 'foreign VM called'} ${vm}`;
      rules.push([name, { name, priority: 'required', type: 'avoid', vms: [vm], hosts: [host] }]);
    }
  });
  return rules.length === 0 ? fleet : { ...fleet, rules: new Map([...fleet.rules, ...rules]) };
}

/**
 * The fleet with each VM whose create may yet take effect pinned to the host that was asked for it, since to create it
 * on another could double it. Undefined if there is none.
 */
export function awaitingCreates(fleet: Fleet, snapshot: Snapshot): Fleet | undefined {
  const pinned = [...(snapshot.expected ?? [])].flatMap(([name, host]) => {
    const [vm, isOpen] = [fleet.vms.get(name), fleet.hosts.get(host)?.maintenance === false];
    return vm && vm.host === undefined && isOpen && isReachable(snapshot, host)
      ? [[name, { ...vm, host }] as const]
      : [];
  });
  return pinned.length === 0 ? undefined : { ...fleet, vms: new Map([...fleet.vms, ...pinned]) };
}
