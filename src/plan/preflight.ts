// What must be said, or refused, before any solving.
import { append, groupBy } from '../collections/index.js';
import { error, listed, quoted, warning, type Problem } from '../diagnostics/index.js';
import { isReachable, strangersOn, type Fleet, type Locate, type Snapshot } from '../fleet/index.js';
import { reportedWarnings } from './reported-warnings.js';
import { unsettled } from './unsettled.js';
import { incomparableOutputs, unreportedOutputs } from './late/unreported.js';

const names = (some: readonly string[]): string => listed(some.map(quoted));

export function checkBeforePlan(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const doomed: string[] = [];
  const imported: string[] = [];
  snapshot.vms.forEach(({ protect, awaitsDeclaration }, name) => {
    if ((protect || awaitsDeclaration) && !fleet.vms.has(name)) (protect ? doomed : imported).push(name);
  });
  return [
    ...onRemovedHosts(fleet, snapshot, locate),
    ...protectedAmong(doomed, fleet, snapshot, locate),
    ...stillUndeclared(imported, locate),
    ...takenNames(fleet, snapshot, locate),
    ...onOtherProviders(fleet, snapshot, locate),
    ...hostWarnings(fleet, snapshot, locate),
    ...reportedWarnings(fleet, snapshot),
    ...unsettled(snapshot),
    ...unreportedOutputs(fleet, snapshot, locate),
    ...incomparableOutputs(fleet, snapshot, locate),
  ];
}

export function checkBeforeDestroy(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  return [
    ...onRemovedHosts(fleet, snapshot, locate),
    ...protectedAmong([...snapshot.vms.keys()], fleet, snapshot, locate),
    ...unreachableHosts(fleet, snapshot, locate),
    ...unsettled(snapshot),
    ...underOtherNames(fleet, snapshot),
  ];
}

function onRemovedHosts(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const stranded = new Map<string, string[]>();
  snapshot.vms.forEach(({ host }, name) => {
    if (!fleet.hosts.has(host)) append(stranded, host, name);
  });
  return [...stranded].map(([host, vms]) =>
    error(`host ${quoted(host)} is not in the model, but it was last seen running ${names(vms)}`, {
      span: locate(['hosts'], 'key'),
      hint: `drain it first: declare it again, run \`sf apply --drain ${host}\`, and then remove it; if it is gone for good, pass \`--assume-empty ${host}\``,
    }),
  );
}

function protectedAmong(doomed: readonly string[], fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const kept = doomed.filter((name) => snapshot.vms.get(name)?.protect === true || fleet.vms.get(name)?.protect);
  const byDeclaration = groupBy(kept, (name) => fleet.vms.get(name)?.declaredAs ?? null);
  return [...byDeclaration].map(([declaration, vms]) => {
    const [are, them] = vms.length > 1 ? ['are', 'them'] : ['is', 'it'];
    if (declaration === null)
      return error(`${names(vms)} ${are} no longer in the model, but ${are} protected and will not be deleted`, {
        span: locate(['vms'], 'key'),
        hint: `declare ${them} again; to delete ${them}, apply that with \`protect\` false, and then remove the declaration`,
      });
    const isLifted = fleet.vms.get(vms[0] ?? '')?.protect === false;
    return error(`${names(vms)} ${are} ${isLifted ? 'still ' : ''}protected and will not be deleted`, {
      span: locate(['vms', declaration, 'protect'], 'key'),
      hint: isLifted
        ? 'run `sf apply` first, which lifts the protection'
        : 'set `protect` to false, and run `sf apply` first',
    });
  });
}

function stillUndeclared(imported: readonly string[], locate: Locate): Problem[] {
  if (imported.length === 0) return [];
  const [were, them] = imported.length > 1 ? ['were', 'them'] : ['was', 'it'];
  return [
    error(`${names(imported)} ${were} imported, and the model does not declare ${them} yet`, {
      span: locate(['vms'], 'key'),
      hint: `add what \`sf import --vm ${imported[0] ?? ''}\` prints; to delete ${them}, apply that, and then remove it`,
    }),
  ];
}

function takenNames(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  return [...snapshot.hosts.keys()].flatMap((host) =>
    strangersOn(snapshot, host).flatMap(({ name, fleet: owner }) => {
      const vm = fleet.vms.get(name);
      if (!vm || snapshot.vms.has(name)) return [];
      const whose = owner === undefined ? "is not this fleet's" : `belongs to the fleet ${quoted(owner)}`;
      const hint =
        owner === undefined
          ? `if it is the VM that you mean, adopt it with \`sf import --vm ${name}\`; otherwise give this VM another name`
          : `if this fleet was renamed, call it ${quoted(owner)} again; otherwise give this VM another name, since \`sf import\` takes no VM from another fleet`;
      return error(`a VM called ${quoted(name)} is on ${quoted(host)} already, and ${whose}`, {
        span: locate(['vms', vm.declaredAs], 'key'),
        hint,
      });
    }),
  );
}

function onOtherProviders(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  if (fleet.providers.size < 2) return [];
  return [...fleet.vms.values()].flatMap((vm) => {
    const seen = snapshot.vms.get(vm.name);
    const host = seen && fleet.hosts.get(seen.host);
    if (!host || host.provider === vm.provider) return [];
    return error(
      `${quoted(vm.name)} runs under the provider ${quoted(host.provider)}, and cannot migrate to ${quoted(vm.provider)}`,
      {
        span: locate(['vms', vm.declaredAs, 'provider']),
        hint: 'declare a VM of another name for the new provider, and remove this one when you are ready to lose it',
      },
    );
  });
}

/** After a fleet is renamed, there seems to be nothing to destroy. */
function underOtherNames(fleet: Fleet, snapshot: Snapshot): Problem[] {
  const namesakes = [...snapshot.hosts.keys()]
    .flatMap((host) => strangersOn(snapshot, host))
    .filter(({ name }) => fleet.vms.has(name) && !snapshot.vms.has(name));
  return [...groupBy(namesakes, (vm) => vm.fleet)].map(([owner, vms]) =>
    warning(`the fleet ${quoted(owner)} has ${names(vms.map((vm) => vm.name))}, which will be left alone`, {
      hint: `if this fleet was renamed, call it ${quoted(owner)} again`,
    }),
  );
}

export function unreachableHosts(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  return [...fleet.hosts.values()]
    .filter((host) => !isReachable(snapshot, host.name))
    .map(({ name, declaredAs }) => {
      const { error: why, neverSeen, assumedEmpty } = snapshot.hosts.get(name) ?? {};
      return warning(`host ${quoted(name)} is unreachable${why === undefined ? '' : `: ${why}`}`, {
        span: locate(['hosts', declaredAs], 'key'),
        hint: assumedEmpty
          ? 'it is taken to be empty, so any VM that it does have will be doubled'
          : neverSeen
            ? `a VM that seems to be missing may be on it, so none is created until it answers, or you pass \`--assume-empty ${name}\``
            : 'what was last seen on it stays as it is until it answers',
      });
    });
}

function hostWarnings(fleet: Fleet, snapshot: Snapshot, locate: Locate): Problem[] {
  const problems = unreachableHosts(fleet, snapshot, locate);
  const unsized = [];
  for (const host of fleet.hosts.values()) {
    const seen = snapshot.hosts.get(host.name);
    if (host.maintenance && strangersOn(snapshot, host.name).length > 0) {
      const foreign = names(strangersOn(snapshot, host.name).map((vm) => vm.name));
      const span = locate(['hosts', host.declaredAs, 'maintenance'], 'key');
      problems.push(
        warning(`host ${quoted(host.name)} will not end empty: ${foreign} on it is not this fleet's`, { span }),
      );
    }
    const isSized = host.capacity.has('cpu') && host.capacity.has('memory');
    if (!isSized && !seen?.capacity && isReachable(snapshot, host.name)) unsized.push(host);
  }
  if (unsized[0])
    problems.push(
      warning(
        `the size of ${names(unsized.map((host) => host.name))} is neither declared nor reported, so it counts as 0`,
        {
          span: locate(['hosts', unsized[0].declaredAs], 'key'),
          hint: 'declare both `cpu` and `memory`',
        },
      ),
    );
  return problems;
}
