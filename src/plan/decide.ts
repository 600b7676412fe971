import { isReachable, sortedNames, type Fleet, type Snapshot } from '../fleet/index.js';
import { loadGoals, relationOf } from '../goals/index.js';
import { compareScores, compile, minimise, Prover, scoreOf, solve } from '../placement/index.js';
import type { Supervisor } from '../placement/index.js';
import { brokenRules } from './broken-rules.js';
import { DEADLOCK_WAY_OUT, describeDeadlock, noPlacement, noSafeOrder } from './conflict.js';
import { deleteSteps } from './deletes.js';
import { withCutOff } from './late/cut-off.js';
import { Forecast } from './late/forecast.js';
import { narrowDeadlock } from './order/blame.js';
import { findRoute } from './order/route.js';
import { stepsOf } from './order/steps.js';
import type { Conflict, Outcome, Plan } from './plan.js';
import { mayBeHidden, triage } from './triage.js';

/** From a fleet and a snapshot that passed `checkBeforePlan` to a plan. It touches nothing, and repeats exactly. A fault in a rule's goals is a Failure. */
export async function decide(fleet: Fleet, snapshot: Snapshot, supervisor: Supervisor): Promise<Outcome> {
  const { placed, unwanted, held, cutOff } = withCutOff(triage(fleet, snapshot), fleet, snapshot);
  await loadGoals(fleet);
  const waiting = new Set(held);
  const isPlaced = (vm: string): boolean => snapshot.vms.has(vm) || !waiting.has(vm);
  const instance = compile(fleet, snapshot, placed, (rule) => relationOf(fleet, snapshot, rule, isPlaced));
  const solution = await solve(instance, supervisor);
  if (solution.status === 'unknown')
    return {
      status: 'unknown',
      message: 'time ran out before a placement was found or proved impossible',
      wayOut: 'raise `--time-limit`, or make the problem easier with another host or fewer rules',
    };
  if (solution.status === 'infeasible') {
    supervisor.report({ activity: 'narrowing down the conflict', best: undefined, bound: scoreOf([], 0) });
    const { refutation, isMinimal } = await minimise(solution.refutation, new Prover(instance, supervisor));
    return refusal(noPlacement(instance, refutation), isMinimal, supervisor);
  }

  const routing = await findRoute(solution, supervisor);
  if (!routing.route) {
    if (routing.proved) {
      const { deadlock, isMinimal } = await narrowDeadlock(instance, routing.deadlock, supervisor);
      return refusal(noSafeOrder(instance, deadlock), isMinimal, supervisor);
    }
    const message = `there is a valid placement, but no safe order of steps to it is known; ${describeDeadlock(instance, routing.deadlock.vms)}`;
    const longer = supervisor.secondsLeft() > 0 ? '' : 'raise `--time-limit`; or ';
    return { status: 'unknown', message, wayOut: longer + DEADLOCK_WAY_OUT };
  }

  const { route, bound } = routing;
  const placement = new Map<string, string>();
  instance.vms.forEach((name, vm) => placement.set(name, instance.hosts[route.layout.hostOf[vm] ?? -1] ?? ''));
  const forecast = new Forecast(fleet, snapshot, placement, cutOff);
  const steps = stepsOf(route, unwanted, fleet, snapshot, forecast);
  return {
    status: compareScores(route.score, bound) === 0 ? 'optimal' : 'feasible',
    placement,
    steps,
    broken: await brokenRules(route.layout, solution.cores, supervisor),
    score: route.score,
    bound,
    held: sortedNames([...held, ...forecast.held]),
  };
}

function refusal(conflict: Conflict, isMinimal: boolean, supervisor: Supervisor): Outcome {
  if (isMinimal || conflict.rules.length < 2) return { status: 'infeasible', conflict };
  const wayOut =
    supervisor.secondsLeft() > 0
      ? `${conflict.wayOut} (it is not proved that each of these rules plays a part)`
      : `time ran out, so some of these rules may play no part: raise \`--time-limit\` to find out; or ${conflict.wayOut}`;
  return { status: 'infeasible', conflict: { ...conflict, wayOut } };
}

/** Deletes every VM of the fleet that can be reached. */
export function planDestruction(fleet: Fleet, snapshot: Snapshot): Plan {
  const names = sortedNames(snapshot.vms.keys());
  const stranded = new Map(
    [...snapshot.vms].flatMap(([name, { host }]) => (isReachable(snapshot, host) ? [] : [[name, host]])),
  );
  const score = scoreOf([], 0);
  return {
    status: 'optimal',
    placement: stranded,
    steps: deleteSteps(
      names.filter((name) => !stranded.has(name)),
      fleet,
      snapshot,
      { reason: 'destroy', because: 'the fleet is being destroyed' },
    ),
    broken: [],
    score,
    bound: score,
    held: sortedNames([
      ...stranded.keys(),
      ...[...fleet.vms.values()].filter(mayBeHidden(fleet, snapshot)).map(({ name }) => name),
    ]),
  };
}
