// What is said of VMs that are not where, or not only where, the last apply left them.
import { error, listed, quoted, warning, type Problem } from '../diagnostics/index.js';
import { hasSwitchedOver, isReachable, type DoubledVm, type Snapshot } from '../fleet/index.js';

const GIVE_IT_TIME = 'wait for it; sf gives it up once `--step-timeout` has passed since it began';

function whereItIs({ name, copies }: DoubledVm): string {
  const hosts = copies.map(({ host, running }) => `${quoted(host)} (${running ? 'running' : 'stopped'})`);
  return `${quoted(name)} is on ${copies.length === 2 ? 'both ' : ''}${listed(hosts)}`;
}

export function doubledError(vm: DoubledVm): Problem {
  const choose = 'otherwise remove the copy that you do not want';
  if (!vm.migration)
    return error(whereItIs(vm), { hint: `if something else is migrating it, wait for that; ${choose}` });
  if (vm.goesOn) return error(`${whereItIs(vm)}, and its provider has taken on its migration`, { hint: GIVE_IT_TIME });
  return error(`${whereItIs(vm)}, and sf cannot safely finish its migration to ${quoted(vm.migration.to)}`, {
    hint: `if it is still migrating, wait for that; ${choose}`,
  });
}

export function unsettled(snapshot: Snapshot): Problem[] {
  return [
    ...underWay(snapshot),
    ...doubled(snapshot),
    ...stale(snapshot),
    ...inTransit(snapshot),
    ...moved(snapshot),
    ...vanished(snapshot),
  ];
}

function inTransit(snapshot: Snapshot): Problem[] {
  return [...(snapshot.inTransit ?? [])].map(([name, { from, to }]) =>
    error(
      `no host has ${quoted(name)}, and its migration from ${quoted(from)} to ${quoted(to)} may still be going on`,
      {
        hint: GIVE_IT_TIME,
      },
    ),
  );
}

function underWay({ underWay: vms = [] }: Snapshot): Problem[] {
  if (vms.length === 0) return [];
  const hint = 'what is shown may change; `sf apply` waits for those steps before it plans';
  return [
    warning(`an apply that is still running, or has died, has begun work on ${listed(vms.map(quoted))}`, { hint }),
  ];
}

function doubled(snapshot: Snapshot): Problem[] {
  return (snapshot.doubled ?? []).map((vm) => {
    const isGuarded = hasSwitchedOver(vm) && snapshot.vms.get(vm.name)?.protect;
    if (!vm.migration || vm.goesOn || isGuarded) return doubledError(vm);
    return warning(`${whereItIs(vm)}, since its migration is unfinished`, {
      hint: `\`sf apply\` first tries to finish that, so the plan has it on ${quoted(vm.migration.to)}`,
    });
  });
}

function stale(snapshot: Snapshot): Problem[] {
  return (snapshot.stale ?? []).map(({ vm, host, running }) => {
    const survivor = snapshot.vms.get(vm);
    const hint =
      survivor && isReachable(snapshot, survivor.host)
        ? `\`sf apply\` on the model deletes it, since the VM is on ${quoted(survivor.host)}; until then it takes room`
        : 'it stays, and takes room, until it is known whether the VM is on another host';
    const copy = `a stale copy of ${quoted(vm)} (${running ? 'running' : 'stopped'})`;
    return warning(`${quoted(host)} was fenced, and still has ${copy}`, { hint });
  });
}

function moved(snapshot: Snapshot): Problem[] {
  const moves: string[] = [];
  snapshot.vms.forEach(({ host, movedFrom }, name) => {
    if (movedFrom !== undefined) moves.push(`${quoted(name)} from ${quoted(movedFrom)} to ${quoted(host)}`);
  });
  if (moves.length === 0) return [];
  const hint = 'a move that breaks no rule is not undone; if the platform balances VMs itself, give it the same rules';
  return [warning(`since the last apply, something else has moved ${listed(moves)}`, { hint })];
}

function vanished(snapshot: Snapshot): Problem[] {
  const gone = snapshot.vanished?.filter((name) => !snapshot.inTransit?.has(name)) ?? [];
  if (gone.length === 0) return [];
  const [were, them] = gone.length > 1 ? ['were', 'them'] : ['was', 'it'];
  const hint = "unless that was meant, check that the provider's settings still lead to the same hosts";
  return [
    warning(`${listed(gone.map(quoted))} ${were} there at the last apply, and no host has ${them} now`, { hint }),
  ];
}
