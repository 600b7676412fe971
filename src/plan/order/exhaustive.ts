import { compareBroken, compareScores, Layout, NOWHERE, solve } from '../../placement/index.js';
import type { Score, Supervisor, Units } from '../../placement/index.js';
import { hostFilter } from './host-filter.js';
import type { Route } from './sequence.js';
import { completeRoute, resizeOf, Stage, type Move } from './stage.js';

interface Node {
  readonly parent?: Node;
  readonly move?: Move;
  readonly migrations: number;
  /** VMs that are on a host where they cannot end. */
  readonly misplaced: number;
}

const MAX_PAIRS = 2000;
const WORK = 2_000_000;
const WORK_PER_STATE = 100;
const WORK_PER_COMPLETION = 5000;

/**
 * Tries every safe order of migrations, those that may end soonest first, until its work is spent. `proved` says that
 * no route is better than the one returned, or that there is none. `required` holds the required constraints.
 */
export async function searchRoutes(
  required: Units,
  known: Route | undefined,
  bound: Score,
  supervisor: Supervisor,
): Promise<{ route: Route | undefined; proved: boolean }> {
  const { instance } = required;
  const existing = [...instance.vms.keys()].filter((vm) => instance.home[vm] !== NOWHERE);
  const pairs = existing.length * instance.hosts.length;
  if (pairs > MAX_PAIRS) return { route: known, proved: false };

  const stage = new Stage(instance);
  const start = stage.resized.slice();
  const mixed = existing.filter((vm) => resizeOf(instance, vm) === 'mixed');
  const isMisplaced = (vm: number, host: number): number => Number(!required.allows(required.unitOf[vm]!, host));
  const root: Node = { migrations: 0, misplaced: existing.filter((vm) => isMisplaced(vm, instance.home[vm]!)).length };
  const byEstimate: Node[][] = [];
  const enqueue = (node: Node): void => void (byEstimate[node.migrations + node.misplaced] ??= []).push(node);
  const expanded = new Set<string>();
  let [best, proved, work] = [known, true, WORK];

  enqueue(root);
  for (let estimate = 0; estimate < byEstimate.length; estimate++)
    for (let node; (node = byEstimate[estimate]?.pop());) {
      const isBest =
        best && compareBroken(best.score, bound) <= 0 && best.score.migrations <= Math.max(estimate, bound.migrations);
      if (isBest) return { route: best, proved };
      const moves = movesTo(node);
      for (const vm of existing) stage.set(vm, instance.home[vm]!, start[vm] === 1);
      for (const { vm, host, action } of moves) stage.set(vm, host, action === 'resize' || stage.resized[vm] === 1);
      const key = `${stage.hostOf.join()} ${mixed.map((vm) => stage.resized[vm]).join()}`;
      work -= existing.length;
      if (expanded.has(key)) continue;
      expanded.add(key);
      work -= WORK_PER_STATE + pairs;
      if (work < 0 || supervisor.secondsLeft() <= 0) return { route: best, proved: false };

      const { migrations, misplaced } = node;
      const beatsBest = (layout: Layout): boolean =>
        !best || compareScores({ ...layout.score, migrations }, best.score) < 0;
      const mayEnd = misplaced === 0 && mixed.every((vm) => stage.resized[vm]);
      const partial = mayEnd ? new Layout(instance, stage.hostOf.slice()) : undefined;
      if (partial?.isValid && beatsBest(partial)) {
        work -= WORK_PER_COMPLETION;
        const { layout, exact } = await withNewVms(partial, supervisor);
        proved &&= exact;
        if (layout && beatsBest(layout))
          best = {
            layout,
            moves: completeRoute(instance, moves, layout.hostOf),
            score: { ...layout.score, migrations },
          };
      }

      for (const vm of existing) {
        const from = stage.hostOf[vm]!;
        if (mixed.includes(vm) && !stage.resized[vm] && stage.mayResize(vm))
          enqueue({ parent: node, move: { action: 'resize', vm, host: from }, migrations, misplaced });
        for (const host of instance.hosts.keys())
          if (host !== from && stage.mayEnter(vm, host))
            enqueue({
              parent: node,
              move: { action: 'migrate', vm, from, host },
              migrations: migrations + 1,
              misplaced: misplaced - isMisplaced(vm, from) + isMisplaced(vm, host),
            });
      }
    }
  return { route: best, proved };
}

function movesTo(last: Node): Move[] {
  const moves: Move[] = [];
  for (let node: Node | undefined = last; node?.move; node = node.parent) moves.push(node.move);
  return moves.reverse();
}

/** Places the VMs that have no host around the others. `exact` if no better way to do that exists. */
async function withNewVms(partial: Layout, supervisor: Supervisor): Promise<{ layout?: Layout; exact: boolean }> {
  const { instance, hostOf } = partial;
  if (!hostOf.includes(NOWHERE)) return { layout: partial, exact: true };
  const pins = [...partial.residents].map(([host, vms]) => hostFilter(instance, 'pin', vms, host));
  const rest = { ...instance, home: hostOf, constraints: [...instance.constraints, ...pins] };
  const solution = await solve(
    rest,
    { secondsLeft: () => supervisor.secondsLeft(), report: () => undefined },
    { rounds: 1 },
  );
  if (solution.status !== 'placed') return { exact: solution.status === 'infeasible' };
  const layout = new Layout(instance, solution.layout.hostOf);
  return { layout, exact: compareBroken(layout.score, solution.bound) === 0 };
}
