// Which foreign VMs `sf import` takes, and how they would be declared.
import type { Task } from '../apply/index.js';
import { groupBy } from '../collections/index.js';
import { didYouMean, error, listed, quoted, warning, type Problem } from '../diagnostics/index.js';
import { sortedNames, strangersOn, type Fleet, type ForeignVm, type Snapshot, type Vm } from '../fleet/index.js';
import { whyUndeclarable } from '../model/write-declarations.js';
import { unreachableHosts } from '../plan/index.js';
import type { Model } from '../model/index.js';
import { refuseErrors } from './planning.js';

type Found = ForeignVm & { readonly host: string };

export interface Adoption {
  readonly tasks: readonly Task[];
  /** As they are now: those of the tasks, and those that were adopted earlier and still have no declaration. */
  readonly vms: readonly Vm[];
  readonly warnings: readonly Problem[];
}

/** `names` is undefined for all that can be adopted. If a VM that is named cannot be, none is. */
export function chooseAdoption(
  { fleet, locate }: Model,
  snapshot: Snapshot,
  names: readonly string[] | undefined,
): Adoption {
  const strangers = groupBy(
    [...snapshot.hosts.keys()].flatMap((host) => strangersOn(snapshot, host).map((vm): Found => ({ ...vm, host }))),
    ({ name }) => name,
  );
  const waiting = [...snapshot.vms].flatMap(([name, vm]) => (vm.awaitsDeclaration && !fleet.vms.has(name) ? name : []));
  const problems = unreachableHosts(fleet, snapshot, locate);
  const [tasks, vms]: [Task[], Vm[]] = [[], []];
  for (const name of sortedNames(names ?? [...strangers.keys(), ...waiting])) {
    const [ours, namesakes = []] = [snapshot.vms.get(name), strangers.get(name)];
    const [found] = namesakes;
    if (ours && !found) {
      problems.push(warning(`${quoted(name)} is this fleet's already`));
      vms.push(vmOf({ ...ours, name }, fleet));
      continue;
    }
    if (!found) {
      const hint = didYouMean(name, strangers.keys()) ?? '`sf status` lists the foreign VMs';
      problems.push(error(`no host that answered has a VM called ${quoted(name)}`, { hint }));
      continue;
    }
    const obstacle = obstacleTo(found, namesakes, fleet, snapshot);
    if (obstacle) {
      const report = names ? error : warning;
      problems.push(report(`${quoted(name)} cannot be imported: ${obstacle.cause}`, { hint: obstacle.wayOut }));
      continue;
    }
    const { host, size } = found;
    const adopts = fleet.vms.has(name) ? 'declared' : 'undeclared';
    const id = `s${tasks.length + 1}`;
    tasks.push({
      id,
      action: 'update',
      vm: name,
      host,
      size,
      after: [],
      reason: 'import',
      because: 'imported',
      adopts,
    });
    vms.push(vmOf(found, fleet));
  }
  return { tasks, vms, warnings: refuseErrors(problems) };
}

function obstacleTo(
  { name, host, running, fleet: owner }: Found,
  namesakes: readonly Found[],
  fleet: Fleet,
  snapshot: Snapshot,
): { cause: string; wayOut: string } | undefined {
  const [ours, declared] = [snapshot.vms.get(name), fleet.vms.get(name)];
  const rename = 'rename it on its host, and import it then';
  if (ours) return { cause: `this fleet has a VM of that name on ${quoted(ours.host)}`, wayOut: rename };
  if (namesakes.length > 1)
    return { cause: `${listed(namesakes.map((vm) => quoted(vm.host)))} each have a VM of that name`, wayOut: rename };
  if (owner !== undefined)
    return {
      cause: `it belongs to the fleet ${quoted(owner)}`,
      wayOut: 'if that fleet is gone, remove its mark from the VM',
    };
  if (!running && !declared)
    return { cause: 'it is stopped, and the next apply would start it', wayOut: 'start it or declare it first' };
  if (declared && declared.provider !== fleet.hosts.get(host)?.provider)
    return {
      cause: `it is declared for a provider that ${quoted(host)} does not have`,
      wayOut: 'change its `provider`',
    };
  const cause = declared ? undefined : whyUndeclarable(name, fleet);
  return cause === undefined ? undefined : { cause, wayOut: rename };
}

/** A VM that is declared is trusted to have the settings of its declaration. */
function vmOf({ name, host, size, settings = {} }: Found, fleet: Fleet): Vm {
  const declared = fleet.vms.get(name);
  if (declared) return { ...declared, size };
  const provider = fleet.hosts.get(host)?.provider ?? '';
  return {
    name,
    size,
    host: undefined,
    movable: true,
    protect: false,
    dependsOn: [],
    provider,
    settings,
    declaredAs: name,
  };
}
