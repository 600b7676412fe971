import { cutDown, isRequired, isRule, Layout, Prover, solve } from '../../placement/index.js';
import type { Constraint, Instance, Scope, Supervisor } from '../../placement/index.js';
import { findRoute, type Deadlock } from './route.js';

/** A trial costs as much as the fleet has VMs, and this much more. */
const WORK_PER_TRIAL = 2000;
const WORK = 100_000;
const LEAST_TRIALS = 2;

/** What demands the moves of a proved deadlock and keeps its VMs off spare hosts, with no rule that it can do without. */
export async function narrowDeadlock(
  instance: Instance,
  start: Deadlock,
  supervisor: Supervisor,
): Promise<{ deadlock: Scope; isMinimal: boolean }> {
  const now = new Layout(instance, instance.home);
  const required = instance.constraints.filter(isRequired);
  const [rules, facts] = [required.filter(isRule), required.filter((one) => !isRule(one))];
  const suspectsAmong = (constraints: readonly Constraint[], deadlock: Deadlock): Constraint[] => {
    const [demanding, stuck] = [new Set(deadlock.constraints ?? now.broken), new Set(deadlock.vms)];
    return constraints.filter((one) => demanding.has(one) || one.vms.some((vm) => stuck.has(vm)));
  };

  let latest = start;
  const suspects = new Set(suspectsAmong(rules, start));
  const { proof, isMinimal } = await cutDown({ vms: start.vms, constraints: rules }, new Prover(instance, supervisor), {
    batches: [[...suspects], rules.filter((rule) => !suspects.has(rule))],
    itemsOf: ({ constraints }) => constraints,
    judge: async (_, kept) => {
      const fewer = { ...instance, constraints: [...facts, ...kept] };
      const solution = await solve(fewer, supervisor, { rounds: 1, isHasty: true });
      const routing =
        solution.status === 'placed' ? await findRoute(solution, supervisor, { isHasty: true }) : undefined;
      if (routing?.route) return 'possible';
      if (!routing?.proved) return 'unknown';
      latest = routing.deadlock;
      return { vms: latest.vms, constraints: kept };
    },
    trials: Math.max(LEAST_TRIALS, WORK / (instance.vms.length + WORK_PER_TRIAL)),
  });
  return {
    deadlock: { vms: latest.vms, constraints: [...suspectsAmong(facts, latest), ...proof.constraints] },
    isMinimal,
  };
}
