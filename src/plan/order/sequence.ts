import { leastBy } from '../../collections/index.js';
import type { Layout, Score } from '../../placement/index.js';
import { Deadlocks } from './deadlocks.js';
import { Journey } from './journey.js';
import { completeRoute, type Move } from './stage.js';

export interface Route {
  readonly layout: Layout;
  /** Safe when run one after another. */
  readonly moves: readonly Move[];
  /** Counts every migration, those to spare hosts too. */
  readonly score: Score;
}

export interface Sequence {
  /** The one that was asked for, or one as good that is easier to reach. */
  readonly layout: Layout;
  /** Undefined if a deadlock could not be broken. */
  readonly route: Route | undefined;
  /** The rings of VMs that waited for each other. */
  readonly deadlocks: readonly (readonly number[])[];
  /** Without a route: all the rings that were left. */
  readonly jams?: readonly (readonly number[])[];
}

const FEW_DEADLOCKS = 20;

/** Orders the way to a valid placement, through spare hosts where moves wait for each other. */
export function sequence(layout: Layout): Sequence {
  const eager = travel(layout, { ringsFirst: false });
  if (eager.deadlocks.length === 0 || (eager.route && eager.deadlocks.length > FEW_DEADLOCKS)) return eager;
  // A move that nobody waits for may free a spare host, or fill one.
  const both = [eager, travel(layout, { ringsFirst: true })];
  return leastBy(both, ({ route }) => route?.score.migrations ?? Number.MAX_SAFE_INTEGER)!;
}

function travel(planned: Layout, { ringsFirst }: { ringsFirst: boolean }): Sequence {
  const journey = new Journey(planned);
  const { stage, pending, target } = journey;
  const deadlocks = new Deadlocks(journey);
  const hasMixedResizes = [...pending].some((vm) => journey.awaitsMixedResize(vm));
  const isAwaited = (vm: number): boolean =>
    journey.arrivalsDue(stage.hostOf[vm]!) > 0 ||
    stage.bindings.spreadsOn(vm).length > 0 ||
    (hasMixedResizes && stage.residents[stage.hostOf[vm]!]!.some((other) => journey.awaitsMixedResize(other)));
  const advance = (isDue: (vm: number) => boolean, onMove?: (move: Move) => void): boolean => {
    const before = journey.moves.length;
    for (const vm of [...pending]) {
      const move = isDue(vm) ? journey.nextMove(vm) : undefined;
      if (!move) continue;
      journey.make(move);
      onMove?.(move);
    }
    return journey.moves.length > before;
  };
  /** Where arrivals compete for room, each is followed by a fresh look at what it has freed. */
  const advanceOnePerHost = (isDue: (vm: number) => boolean): boolean => {
    const entered = new Set<number>();
    return advance(
      (vm) => !entered.has(target[vm]!) && isDue(vm),
      (move) => entered.add(move.host),
    );
  };

  while (pending.size > 0) {
    const moved =
      advance((vm) => journey.leavesRoomForAll(vm) && (!ringsFirst || isAwaited(vm))) ||
      advanceOnePerHost(isAwaited) ||
      (ringsFirst && deadlocks.break({ mayClear: false })) ||
      advanceOnePerHost(() => true) ||
      deadlocks.break({ mayClear: true });
    if (!moved) return { layout: planned, route: undefined, deadlocks: deadlocks.rings, jams: deadlocks.latest };
  }
  const { layout } = journey;
  const migrations = journey.moves.filter((move) => move.action === 'migrate').length;
  const moves = completeRoute(layout.instance, journey.moves, target);
  return { layout, route: { layout, moves, score: { ...layout.score, migrations } }, deadlocks: deadlocks.rings };
}
