import { leastBy } from '../../collections/index.js';
import { Budget, type Supervisor } from '../effort.js';
import type { Layout } from '../layout.js';
import type { Unit } from '../unit.js';
import type { Units } from '../units.js';
import { EjectionChains } from './ejection.js';
import { fitIn } from './fit-in.js';
import { followStrategy, placeGreedily } from './greedy.js';
import type { Packing } from './packing.js';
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
const WORK_PER_UNIT_OF_PATIENCE = 100_000;
const WORK_PER_WAITING_UNIT = 2_000_000;
const WORK_FOR_SENDING_HOME = 20_000_000;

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
  if (searched || taste !== byStrategy) followStrategy(packing, supervisor);
  return { layout: packing.toLayout() };
}

function troubledVms(units: Units, { failures }: EjectionChains, pool: readonly Unit[]): number[] {
  const failed = units.all.filter((unit) => failures[unit.index]! > 0);
  failed.sort((a, b) => failures[b.index]! - failures[a.index]!);
  return [...new Set([...failed, ...pool])].flatMap((unit) => unit.vms);
}
