import { sumOf } from '../../collections/index.js';
import type { Supervisor } from '../effort.js';
import { isRequired, movedMemory, NOWHERE, wholeOf, type Instance, type Scope } from '../instance.js';
import { Layout } from '../layout.js';
import { weigher } from '../score.js';
import { Formulation } from './formulation.js';
import type { Answer, Term } from './program.js';

/** Up to this many pairs of VM and host, the exact solver answers in a moment. */
export const TINY = 400;
const MAX_CHOICES = 4000;
const MAX_VMS = 200;
const NODES_PER_REFUTATION = 300;
/** Keeps one MiB of difference above the solver's tolerance. */
const MIGRATION_WEIGHT = 1000;

export type Optimum =
  { readonly status: 'optimal' | 'feasible'; readonly layout: Layout } | { readonly status: 'infeasible' | 'unknown' };

export function fitsExactSolver(instance: Instance, scope: Scope, maxChoices = MAX_CHOICES): boolean {
  return scope.vms.length <= MAX_VMS && scope.vms.length * instance.hosts.length <= maxChoices;
}

/** One call may use half of what is left, so that it cannot starve what follows. */
const secondsFor = (supervisor: Supervisor): number => supervisor.secondsLeft() / 2;

/** `refuted` only if it is proved that the scope's constraints, soft ones too, cannot all hold. */
export async function refuteExactly(
  instance: Instance,
  scope: Scope,
  supervisor: Supervisor,
): Promise<{ refuted: boolean; work: number }> {
  const { program } = new Formulation(instance, scope, () => false, supervisor);
  const { status } = await program.minimise([], secondsFor(supervisor), NODES_PER_REFUTATION);
  return { refuted: status === 'infeasible', work: program.work };
}

/** The best placement of the whole instance: by broken soft rules, then by migrations, then by their memory. */
export async function optimise(instance: Instance, supervisor: Supervisor): Promise<Optimum> {
  const { program, choices, excuses } = new Formulation(
    instance,
    wholeOf(instance),
    (one) => !isRequired(one),
    supervisor,
  );
  const read = (answer: Answer): Optimum => {
    if (!('isSet' in answer)) return answer;
    const hostOf = new Int32Array(instance.vms.length).fill(NOWHERE);
    for (const { vm, host, variable } of choices) if (answer.isSet(variable)) hostOf[vm] = host;
    const layout = new Layout(instance, hostOf);
    // The solver works within tolerances, and may not have been told of a relation.
    const isSound =
      layout.isValid && layout.broken.every((one) => one.type !== 'relation' || answer.isSet(excuses.get(one)!));
    return isSound && !hostOf.includes(NOWHERE) ? { status: answer.status, layout } : { status: 'unknown' };
  };

  let fewestBroken: Layout | undefined;
  if (excuses.size > 0) {
    const weight = weigher([...excuses.keys()]);
    const broken = [...excuses].map(([constraint, excuse]): Term => [excuse, weight(constraint)]);
    const first = read(await program.minimise(broken, secondsFor(supervisor)));
    if (first.status !== 'optimal') return first;
    fewestBroken = first.layout;
    program.require(broken, { atMost: sumOf(fewestBroken.broken, weight) });
  }

  const stays = choices.filter(({ vm, host }) => instance.home[vm] === host);
  const allMemory = sumOf(stays, ({ vm }) => movedMemory(instance, vm)) + 1;
  const savings = stays.map(({ vm, variable }): Term => [
    variable,
    -MIGRATION_WEIGHT * (1 + movedMemory(instance, vm) / allMemory),
  ]);
  const best = read(await program.minimise(savings, secondsFor(supervisor)));
  return 'layout' in best || !fewestBroken ? best : { status: 'feasible', layout: fewestBroken };
}
