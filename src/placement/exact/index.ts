import { groupBy, sumOf } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import { isRequired, movedMemory, NOWHERE, type Instance } from '../instance.js';
import { Layout } from '../layout.js';
import { compareBroken, weigher, type Score } from '../score.js';
import { Formulation } from './formulation.js';
import type { Outline } from './outline.js';
import type { Answer, Term } from './program.js';

/** Up to this many pairs of VM and host, the exact solver answers in a moment. */
const TINY = 400;
const NODES_PER_REFUTATION = 300;
/** Nodes times variables. */
const WORK_PER_OPTIMUM = 300_000;
const LEAST_NODES = 50;
/** Keeps one MiB of difference above the solver's tolerance. */
const MIGRATION_WEIGHT = 1000;

export function isTiny({ vms, hosts }: Instance): boolean {
  return vms.length * hosts.length <= TINY;
}

/** Whether the outline's constraints, soft ones too, can all hold. */
export async function refuteExactly(
  instance: Instance,
  outline: Outline,
  supervisor: Supervisor,
): Promise<{ status: Answer['status']; work: number }> {
  const { program } = new Formulation(instance, outline, () => false, supervisor);
  const { status } = await program.minimise([], supervisor, { nodes: NODES_PER_REFUTATION });
  // The program may not have been told of a relation, so a solution of it proves nothing.
  const isLoose = status !== 'infeasible' && outline.constraints.some(({ type }) => type === 'relation');
  return { status: isLoose ? 'unknown' : status, work: program.work };
}

export type Optimum =
  | { readonly isInfeasible: true }
  /** The best layout that is known now, and a score that none beats, if one was proved. */
  | { readonly isInfeasible?: false; readonly layout: Layout | undefined; readonly bound?: Score };

/**
 * Improves on the `known` layout of the whole instance, or proves that nothing does: by broken soft rules, then by
 * migrations, and in a tiny fleet then by their memory. It takes a `bound` for granted.
 */
export async function optimise(
  instance: Instance,
  outline: Outline,
  known: { readonly layout: Layout; readonly bound: Score } | undefined,
  supervisor: Supervisor,
): Promise<Optimum> {
  const formulation = new Formulation(instance, outline, (one) => !isRequired(one), supervisor);
  const { program, excuses } = formulation;
  const nodes = Math.max(LEAST_NODES, Math.floor(WORK_PER_OPTIMUM / (program.size + 1)));
  let best = known?.layout;
  /** Whether `best` is now proved best by the objective. */
  const take = (answer: Answer): boolean => {
    const layout = answer.values && layoutOf(instance, outline, formulation, answer.values);
    if (layout && !best?.isBetterThan(layout)) best = layout;
    return answer.status === 'infeasible' || (answer.status === 'optimal' && layout !== undefined);
  };

  const weight = weigher([...excuses.keys()]);
  const broken = [...excuses].map(([constraint, excuse]): Term => [excuse, weight(constraint)]);
  if (excuses.size > 0 && (!known || compareBroken(known.layout.score, known.bound) > 0)) {
    const atMost = best ? sumOf(best.broken, weight) - 1 : Infinity;
    if (!take(await program.minimise(broken, supervisor, { nodes, atMost, isOptional: known !== undefined })))
      return { layout: best };
    if (!best) return { isInfeasible: true };
  }
  if (best) program.require(broken, { atMost: sumOf(best.broken, weight) });

  const stays = staysOf(instance, outline, formulation);
  const existing = instance.home.filter((home) => home !== NOWHERE).length;
  const savings = stays.map(({ variable }): Term => [variable, -1]);
  if (isTiny(instance)) {
    const allMemory = sumOf(instance.vms.keys(), (vm) => movedMemory(instance, vm)) + 1;
    const worth = (vm: number): number => MIGRATION_WEIGHT * (1 + movedMemory(instance, vm) / allMemory);
    const answer = await program.minimise(
      stays.map(({ vm, variable }) => [variable, -worth(vm)]),
      supervisor,
      { nodes },
    );
    const isProved = take(answer);
    if (!best) return isProved ? { isInfeasible: true } : { layout: best };
    return { layout: best, bound: isProved && answer.values ? best.score : { ...best.score, migrations: 0 } };
  }
  if (known) program.require(savings, { atLeast: known.bound.migrations - existing });
  const atMost = best ? best.moved.length - 1 - existing : Infinity;
  const answer = await program.minimise(savings, supervisor, { nodes, atMost, isOptional: known !== undefined });
  take(answer);
  if (!best) return answer.status === 'infeasible' ? { isInfeasible: true } : { layout: best };
  const migrations = Math.max(0, Math.min(best.moved.length, existing + answer.bound));
  return { layout: best, bound: { ...best.score, migrations } };
}

/** For each kind and host, a variable that counts the VMs that stay there. */
function staysOf(
  { home }: Instance,
  { kinds }: Outline,
  { program, byVm }: Formulation,
): { vm: number; variable: number }[] {
  return kinds.flatMap((kind) => {
    const byHome = groupBy(kind, (vm) => home[vm]);
    return byVm.get(kind[0]!)!.flatMap(({ vm, host, variable, most }) => {
      const there = byHome.get(host)?.length ?? 0;
      if (there === 0 || there >= most) return there === 0 ? [] : { vm, variable };
      const staying = program.variable(there);
      program.require(
        [
          [staying, 1],
          [variable, -1],
        ],
        { atMost: 0 },
      );
      return { vm, variable: staying };
    });
  });
}

/** Undefined if it is not valid: the solver works within tolerances, and may not have been told of a relation. */
function layoutOf(
  instance: Instance,
  { kinds }: Outline,
  { byVm, excuses }: Formulation,
  values: Float64Array,
): Layout | undefined {
  const hostOf = new Int32Array(instance.vms.length).fill(NOWHERE);
  for (const kind of kinds) {
    const places = new Map(byVm.get(kind[0]!)!.map(({ host, variable }) => [host, values[variable]!]));
    const takes = (vm: number, host: number): boolean => {
      if (!places.get(host)) return false;
      places.set(host, places.get(host)! - 1);
      hostOf[vm] = host;
      return true;
    };
    for (const vm of kind.filter((one) => !takes(one, instance.home[one]!)))
      for (const host of places.keys()) if (takes(vm, host)) break;
  }
  const layout = new Layout(instance, hostOf);
  const isExcused = (): boolean => layout.broken.every((one) => values[excuses.get(one)!] === 1);
  return !hostOf.includes(NOWHERE) && layout.isValid && isExcused() ? layout : undefined;
}
