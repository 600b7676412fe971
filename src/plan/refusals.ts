// The steps that their providers say cannot be done.
import { groupBy } from '../collections/index.js';
import { asClause, error, listed, quoted, type Problem } from '../diagnostics/index.js';
import { sortedNames, type Fleet, type Locate, type Snapshot, type Vm } from '../fleet/index.js';
import type { ProviderDefinition, Refusal } from '../provider/api.js';
import { creationOf } from '../provider/change.js';
import { changeIn } from './disruption.js';
import type { Step } from './plan.js';

interface Refused extends Refusal {
  readonly vm: Vm;
  readonly action: Step['action'];
}

const isAlike = (a: Vm, b: Vm): boolean => a.settings === b.settings && a.size === b.size && a.provider === b.provider;

/** An error for each refusal. The members of a counted name that are refused in the same words share one. */
export function refusalsOf(
  steps: readonly Step[],
  { fleet, locate }: { fleet: Fleet; locate: Locate },
  snapshot: Snapshot,
  definitionOf: (provider: string) => ProviderDefinition,
): Problem[] {
  if (![...fleet.providers.keys()].some((provider) => definitionOf(provider).refusal !== undefined)) return [];
  // The members of a counted name are one question, and each costs a plugin a trip to its thread.
  let lastCreated: { vm: Vm; refusal: Refusal | undefined } | undefined;
  const ask = (step: Step, vm: Vm): Refusal | undefined => {
    const definition = definitionOf(vm.provider);
    if (!definition.refusal) return undefined;
    if (step.action !== 'create') {
      const change = changeIn(step, fleet, snapshot);
      return change && definition.refusal(change);
    }
    if (!lastCreated || !isAlike(lastCreated.vm, vm))
      lastCreated = { vm, refusal: definition.refusal(creationOf(fleet, vm)) };
    return lastCreated.refusal;
  };
  const refused = steps.flatMap((step): Refused | [] => {
    const vm = fleet.vms.get(step.vm);
    const refusal = vm && ask(step, vm);
    return refusal ? { ...refusal, vm, action: step.action } : [];
  });
  const groups = groupBy(refused, ({ vm, message, hint, setting }) =>
    JSON.stringify([vm.declaredAs, message, hint, setting]),
  );
  return [...groups.values()].flatMap((alike) => (alike[0] ? asProblem(alike[0], alike, locate) : []));
}

function asProblem({ vm, message, hint, setting }: Refused, alike: readonly Refused[], locate: Locate): Problem {
  const actions = listed([...new Set(alike.map(({ action }) => action))], { joiner: 'or' });
  const names = listed(sortedNames(new Set(alike.map((one) => one.vm.name))).map(quoted));
  const isWritten = setting !== undefined && Object.hasOwn(vm.settings, setting);
  return error(`cannot ${actions} ${names}: ${asClause(message) ?? 'its provider refuses'}`, {
    span: locate(['vms', vm.declaredAs, ...(isWritten ? ['settings', setting] : [])], 'key'),
    hint: asClause(hint),
  });
}
