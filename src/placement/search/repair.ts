import { Budget, type Supervisor } from '../effort.js';
import type { Layout } from '../layout.js';
import { withRelationsPinned } from '../relations/pins.js';
import { wholeOf } from '../instance.js';
import type { Unit } from '../unit.js';
import { Units } from '../units.js';
import { byStrategy, snugly } from './choose-host.js';
import { EjectionChains } from './ejection.js';
import { followStrategy, placeGreedily } from './greedy.js';
import { Packing } from './packing.js';
import { Random } from './random.js';
import { sendHome } from './send-home.js';
import { settle } from './settle.js';
import { Squeeze } from './squeeze.js';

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
const WORK_PER_UNIT_OF_PATIENCE = 100_000;
const WORK_PER_WAITING_UNIT = 1_000_000;
const MOST_PAIRS_PER_UNIT_OF_PATIENCE = 50;
const WORK_FOR_STRATEGY = 50_000_000;

/** Searches for a placement that keeps every constraint of the scope and moves few VMs. */
export function repair(units: Units, options: RepairOptions): Repair {
  const { round, supervisor, leaving, maxMigrations = Infinity, variant = round } = options;
  const packing = settle(units, leaving);
  const taste = variant % 2 === 0 ? byStrategy : snugly;
  const untilTimeIsUp = new Budget(Infinity, supervisor);
  const pool = placeGreedily(packing, taste, untilTimeIsUp);
  if (pool.length > 0 && untilTimeIsUp.isSpent) return { troubled: [] };

  const searched = pool.length > 0;
  const patience = FIRST_PATIENCE * PATIENCE_GROWTH ** round;
  const budget = new Budget(patience * WORK_PER_UNIT_OF_PATIENCE + pool.length * WORK_PER_WAITING_UNIT, supervisor);
  const random = new Random(variant);
  const chains = new EjectionChains(packing, random, budget);
  if (searched && !fitIn(pool, packing, chains, new Squeeze(packing, random, budget), patience, maxMigrations))
    return { troubled: troubledVms(units, chains, pool) };
  sendHome(packing, chains, budget);
  if (searched || taste !== byStrategy) followStrategy(packing, new Budget(WORK_FOR_STRATEGY, supervisor));
  return { layout: packing.toLayout() };
}

/** At first no further VM may be uprooted; the allowance grows only while the search is stuck. */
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
  if (squeeze.drain(pool, pairs, { mayUproot: false })) return true;
  const existing = all.reduce((count, unit) => count + unit.homes.length, 0);
  const most = Math.min(existing, maxMigrations);
  for (let [allowed, extra] = [packing.migrations, 1]; ; extra *= 2) {
    if (chains.drain(pool, allowed, patience)) return true;
    if (allowed >= most) break;
    allowed = Math.min(most, allowed + extra);
  }
  return squeeze.drain(pool, pairs, { mayUproot: most === existing }) || chains.drain(pool, most, patience);
}

/** The layout as a packing in which any change that it accepts breaks no further constraint. */
export function packingOf(layout: Layout): Packing {
  const { instance, hostOf } = layout;
  const scope = withRelationsPinned(wholeOf(instance, layout.kept), (vm) => hostOf[vm]);
  return Packing.of(new Units(instance, scope), layout);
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
