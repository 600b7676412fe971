import { leastBy } from '../../collections/index.js';
import { Budget, type Supervisor } from '../effort.js';
import type { Layout } from '../layout.js';
import { withRelationsPinned } from '../relations/pins.js';
import { wholeOf } from '../instance.js';
import type { Unit } from '../unit.js';
import { Units } from '../units.js';
import { EjectionChains } from './ejection.js';
import { followStrategy, placeGreedily } from './greedy.js';
import { Packing } from './packing.js';
import { Random } from './random.js';
import { sendHome } from './send-home.js';
import { settle } from './settle.js';
import { Squeeze } from './squeeze.js';
import { byStrategy, snugly, type Taste } from './taste.js';

/** On failure, `troubled` holds the VMs that were hardest to place, the worst first. */
export type Repair =
  { readonly layout: Layout } | { readonly layout?: undefined; readonly troubled: readonly number[] };

export interface RepairOptions {
  /** Each round tries harder than the one before, and differently. */
  readonly round: number;
  readonly supervisor: Supervisor;
  /** VMs that should leave their hosts, where that is known better than by a greedy choice. */
  readonly leaving?: ReadonlySet<number> | undefined;
  /** A placement with more is of no use. */
  readonly maxMigrations?: number;
  /** Tries of one round differ in their chance choices. */
  readonly variant?: number;
}

const FIRST_PATIENCE = 100;
const PATIENCE_GROWTH = 4;
const FEW_UNITS = 8;
const VARIANTS_PER_BOLDNESS = 4;
const SHORT_PATIENCE = 6;
const EXTRA_MIGRATIONS = [0, 1, 2, 3, 5, 8, Infinity];
const WORK_PER_UNIT_OF_PATIENCE = 100_000;
const WORK_PER_WAITING_UNIT = 2_000_000;
const MOST_PAIRS_PER_UNIT_OF_PATIENCE = 50;
const WORK_FOR_SENDING_HOME = 20_000_000;
const WORK_FOR_STRATEGY = 50_000_000;

/** Searches for a placement that keeps every constraint of the scope and moves few VMs. */
export function repair(units: Units, options: RepairOptions): Repair {
  const { round, supervisor, leaving, maxMigrations = Infinity, variant = round } = options;
  const untilTimeIsUp = new Budget(Infinity, supervisor);
  const startWith = (taste: Taste): { taste: Taste; packing: Packing; pool: Unit[] } => {
    const packing = settle(units, leaving);
    return { taste, packing, pool: placeGreedily(packing, taste, untilTimeIsUp) };
  };
  const first = startWith(variant % 2 === 0 ? byStrategy : snugly);
  // Spread thinly, one group may take every host, or a little of every rack, and leave another none.
  const isShutOut = first.pool.filter((unit) => unit.aparts.length + unit.groups.length > 0).length > FEW_UNITS;
  const starts = isShutOut && first.taste !== snugly ? [first, startWith(snugly)] : [first];
  const { taste, packing, pool } = leastBy(starts, (start) => start.pool.length)!;
  if (pool.length > 0 && untilTimeIsUp.isSpent) return { troubled: [] };

  const searched = pool.length > 0;
  const random = new Random(variant);
  if (searched) {
    const patience = FIRST_PATIENCE * PATIENCE_GROWTH ** round;
    const budget = new Budget(patience * WORK_PER_UNIT_OF_PATIENCE + pool.length * WORK_PER_WAITING_UNIT, supervisor);
    const chains = new EjectionChains(packing, random, budget);
    chains.boldness = Math.floor(variant / VARIANTS_PER_BOLDNESS);
    if (!fitIn(pool, packing, chains, new Squeeze(packing, random, budget), patience, maxMigrations))
      return { troubled: troubledVms(units, chains, pool) };
  }
  sendHome(packing, random, new Budget(WORK_FOR_SENDING_HOME, supervisor));
  if (searched || taste !== byStrategy) followStrategy(packing, new Budget(WORK_FOR_STRATEGY, supervisor));
  return { layout: packing.toLayout() };
}

/** Whether it placed all of the pool. The ways that move fewest VMs come first. */
function fitIn(
  pool: Unit[],
  packing: Packing,
  chains: EjectionChains,
  squeeze: Squeeze,
  patience: number,
  maxMigrations: number,
): boolean {
  const { all } = packing.units;
  const pairs = patience * Math.min(MOST_PAIRS_PER_UNIT_OF_PATIENCE, all.length / 2);
  const existing = all.reduce((count, unit) => count + unit.homes.length, 0);
  const most = Math.min(existing, maxMigrations);
  if (squeeze.drain(pool, pairs, { mayUproot: false }) || chains.drain(pool, packing.migrations, patience)) return true;
  if (packing.migrations < most && uprootForEach(pool, packing, chains, patience, most)) return true;
  chains.mayCloseRings = true;
  return (
    (existing > 0 && chains.drain(pool, most, patience)) ||
    squeeze.drain(pool, pairs, { mayUproot: most === existing }) ||
    chains.drain(pool, most, patience)
  );
}

/** Makes room for one unit at a time, at the fewest further migrations that it can. A try that fails is undone. */
function uprootForEach(
  pool: Unit[],
  packing: Packing,
  chains: EjectionChains,
  patience: number,
  maxMigrations: number,
): boolean {
  // What was too little for one unit will be for the next of its size.
  const firstTries = new Map<Float64Array, number>();
  const waiting = packing.units.bySize(pool.splice(0)).flat();
  waiting.forEach((unit, turn) => {
    chains.queued = waiting.length - turn - 1;
    const isPlain = unit.constraints.length === 0;
    const fitsWith = (extra: number): boolean =>
      packing.attempt(() =>
        chains.drain(
          [unit],
          Math.min(maxMigrations, packing.migrations + extra),
          SHORT_PATIENCE + (extra < Infinity ? 0 : patience),
        ),
      );
    let tried = isPlain ? (firstTries.get(unit.demand) ?? 0) : 0;
    while (tried < EXTRA_MIGRATIONS.length && !fitsWith(EXTRA_MIGRATIONS[tried]!)) tried++;
    if (tried === EXTRA_MIGRATIONS.length) pool.push(unit);
    if (isPlain) firstTries.set(unit.demand, Math.max(0, tried - 1));
  });
  return pool.length === 0;
}

/** The constraints that the layout keeps, with its relations' VMs pinned where it has them. */
function unitsKeptBy(layout: Layout): Units {
  const { instance, hostOf } = layout;
  return new Units(
    instance,
    withRelationsPinned(wholeOf(instance, layout.kept), (vm) => hostOf[vm]),
  );
}

/** The layout as a packing in which any change that it accepts breaks no further constraint. */
export function packingOf(layout: Layout): Packing {
  return Packing.of(unitsKeptBy(layout), layout);
}

/** One that keeps as much, by other chance choices. */
export function anotherLayout(layout: Layout, variant: number, supervisor: Supervisor): Layout | undefined {
  return repair(unitsKeptBy(layout), { round: 0, variant, supervisor }).layout;
}

/** The same layout, with its free choices made by the fleet's strategy. */
export function withStrategy(layout: Layout, supervisor: Supervisor): Layout {
  const packing = packingOf(layout);
  followStrategy(packing, new Budget(WORK_FOR_STRATEGY, supervisor));
  return packing.toLayout();
}

function troubledVms(units: Units, { failures }: EjectionChains, pool: readonly Unit[]): number[] {
  const failed = units.all.filter((unit) => failures[unit.index]! > 0);
  failed.sort((a, b) => failures[b.index]! - failures[a.index]!);
  return [...new Set([...failed, ...pool])].flatMap((unit) => unit.vms);
}
