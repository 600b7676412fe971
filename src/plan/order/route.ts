import { compareScores, isRequired, Layout, solve, Units, wholeOf } from '../../placement/index.js';
import type { Constraint, Placed, Score, Supervisor } from '../../placement/index.js';
import { forcedDetours } from './detours.js';
import { filterOf, searchRoutes, type Route } from './exhaustive.js';
import { sequence } from './sequence.js';

export type { Route };

export type Routing =
  | { readonly route: Route; readonly bound: Score }
  /** `proved` that no safe order reaches any valid placement. */
  | { readonly route: undefined; readonly proved: boolean; readonly deadlock: readonly number[] };

const OTHER_PLACEMENTS_TRIED = 8;
const ROUNDS_PER_PLACEMENT = 2;

function routeTo(layout: Layout): { route: Route | undefined; deadlocks: readonly (readonly number[])[] } {
  const { moves, deadlocks } = sequence(layout.instance, layout.hostOf);
  const migrations = moves?.filter((move) => move.action === 'migrate').length ?? 0;
  return { route: moves && { layout, moves, score: { ...layout.score, migrations } }, deadlocks };
}

/** Finds a safe way to the placement. Where moves deadlock, another placement may be nearer, or the only one in reach. */
export async function findRoute(placed: Placed, supervisor: Supervisor): Promise<Routing> {
  const { instance } = placed.layout;
  const first = routeTo(placed.layout);
  if (first.route && first.deadlocks.length === 0) return { route: first.route, bound: placed.bound };

  const required = new Units(instance, wholeOf(instance, instance.constraints.filter(isRequired)));
  const bound = { ...placed.bound, migrations: placed.bound.migrations + forcedDetours(required) };
  let best = first.route;
  const isOpen = (): boolean => (!best || compareScores(best.score, bound) > 0) && supervisor.secondsLeft() > 0;
  const watcher: Supervisor = {
    secondsLeft: () => supervisor.secondsLeft(),
    report: () => supervisor.report({ activity: 'looking for a safe order', best: best?.score, bound }),
  };

  const bans: Constraint[] = [];
  let [layout, deadlocks] = [placed.layout, first.deadlocks];
  for (let tried = 0; tried < OTHER_PLACEMENTS_TRIED && isOpen(); tried++) {
    const hasChoice = (vm: number): boolean => required.soleHost(required.unitOf.get(vm)!) === undefined;
    const diverted = deadlocks.flatMap((ring) => ring.find(hasChoice) ?? []);
    if (diverted.length === 0) break;
    for (const vm of diverted) bans.push(filterOf(instance, 'avoid', [vm], layout.hostOf[vm]!));
    const other = await solve(
      { ...instance, constraints: [...instance.constraints, ...bans] },
      watcher,
      ROUNDS_PER_PLACEMENT,
    );
    if (other.status !== 'placed') break;
    layout = new Layout(instance, other.layout.hostOf);
    const next = routeTo(layout);
    deadlocks = next.deadlocks;
    if (next.route && (!best || compareScores(next.route.score, best.score) < 0)) best = next.route;
  }

  const { route, proved } = isOpen()
    ? await searchRoutes(required, best, bound, watcher)
    : { route: best, proved: false };
  if (!route) return { route, proved, deadlock: first.deadlocks.at(-1) ?? [] };
  return { route, bound: proved ? route.score : bound };
}
