// For when no proof says which soft constraints must go.
import { append } from '../../collections/index.js';
import { PRIORITIES } from '../../fleet/index.js';
import { Budget, type Supervisor } from '../effort.js';
import { isRequired, wholeOf, type Constraint, type Instance, type Scope } from '../instance.js';
import type { Layout } from '../layout.js';
import { firstRefutation } from '../proof/counting.js';
import { repairWithRelations } from '../relations/repair.js';
import { Units } from '../units.js';
import { Workshop } from './workshop.js';

const WORK = 100_000_000;
/** A fresh search costs as much as the fleet has VMs, and this much more. */
const WORK_PER_FRESH_SEARCH = 500;
const WORK_FOR_FRESH_SEARCHES = 50_000;

/** A quick search for a layout that keeps these constraints, whatever becomes of the others. */
export function layoutKeeping(
  instance: Instance,
  constraints: readonly Constraint[],
  supervisor: Supervisor,
): Layout | undefined {
  const units = new Units(instance, wholeOf(instance, constraints));
  return firstRefutation(units) ? undefined : repairWithRelations(units, 0, supervisor).layout;
}

/**
 * From a layout that keeps the required constraints, it adds the soft ones that search can keep, one at a time: the
 * strongest first, and among equals those that promise the least trouble. Those that are `doubted` come last, and none
 * is tried that would make one of the `cores` whole.
 */
export function regainSoftRules(
  start: Layout,
  doubted: ReadonlySet<Constraint>,
  cores: readonly Scope[],
  supervisor: Supervisor,
): Layout {
  const { instance } = start;
  const kept = new Set(instance.constraints.filter(isRequired));
  const coresOf = new Map<Constraint, Constraint[][]>();
  for (const core of cores.map(({ constraints }) => constraints.filter((one) => !isRequired(one))))
    for (const constraint of core) append(coresOf, constraint, core);
  const budget = new Budget(WORK, supervisor);
  let freshSearches = WORK_FOR_FRESH_SEARCHES / (instance.vms.length + WORK_PER_FRESH_SEARCH);
  let workshop = new Workshop(start, [...kept], budget);
  for (const priority of PRIORITIES.slice(1)) {
    const now = workshop.layout;
    const troubleOf = (one: Constraint): number => (now.breaks(one) ? now.offenders(one).length + one.vms.length : 0);
    const due = instance.constraints
      .filter((constraint) => constraint.priority === priority)
      .map((constraint) => ({ constraint, isDoubted: Number(doubted.has(constraint)), trouble: troubleOf(constraint) }))
      .sort((a, b) => a.isDoubted - b.isDoubted || a.trouble - b.trouble);
    for (const { constraint, isDoubted } of due) {
      if (supervisor.secondsLeft() <= 0) return workshop.layout;
      if (coresOf.get(constraint)?.some((core) => core.every((one) => one === constraint || kept.has(one)))) continue;
      if (!workshop.enforce(constraint)) {
        const mayTry = constraint.type === 'relation' || (!isDoubted && freshSearches-- > 0);
        const layout = mayTry ? layoutKeeping(instance, [...kept, constraint], supervisor) : undefined;
        if (!layout) continue;
        workshop = new Workshop(layout, [...kept, constraint], budget);
      }
      kept.add(constraint);
    }
  }
  return workshop.layout;
}
