import { sumOf } from '../../collections/index.js';
import { Budget, type Supervisor } from '../effort.js';
import { NOWHERE } from '../instance.js';
import type { Layout } from '../layout.js';
import { withRelationsPinned } from '../relations/pins.js';
import { isExclusive, Units, type Unit } from '../units.js';
import { byStrategy, chooseHost, snugly, type Taste } from './choose-host.js';
import { EjectionChains } from './ejection.js';
import { followStrategy, sendHome } from './improve.js';
import { Packing } from './packing.js';
import { Random } from './random.js';
import { settle } from './settle.js';

/** On failure, `troubled` holds the VMs that were hardest to place, the worst first. */
export type Repair =
  { readonly layout: Layout } | { readonly layout?: undefined; readonly troubled: readonly number[] };

const FIRST_PATIENCE = 100;
const PATIENCE_GROWTH = 4;
const WORK_PER_UNIT_OF_PATIENCE = 40_000;

/**
 * Searches for a placement that keeps every constraint of the scope and moves few VMs. Each `round` tries harder than
 * the one before, and differently.
 */
export function repair(units: Units, round: number, supervisor: Supervisor): Repair {
  const packing = settle(units);
  const taste = round % 2 === 0 ? byStrategy : snugly;
  const untilTimeIsUp = new Budget(Infinity, supervisor);
  const pool = placeGreedily(packing, taste, untilTimeIsUp);
  if (pool.length > 0 && untilTimeIsUp.isSpent) return { troubled: [] };
  const searched = pool.length > 0;
  const patience = FIRST_PATIENCE * PATIENCE_GROWTH ** round;
  const budget = new Budget((patience + pool.length) * WORK_PER_UNIT_OF_PATIENCE, supervisor);
  const chains = new EjectionChains(packing, new Random(round), budget);

  // At first no further VM may be uprooted; the allowance grows only while the search is stuck.
  const existing = sumOf(units.all, (unit) => unit.homes.length);
  let allowed = packing.migrations;
  for (let extra = 1; !chains.drain(pool, allowed, patience); extra *= 2) {
    if (allowed >= existing || budget.isSpent) return { troubled: troubledVms(units, chains) };
    allowed += extra;
  }
  sendHome(packing, chains, budget);
  if (searched || taste !== byStrategy) followStrategy(packing, untilTimeIsUp);
  return { layout: packing.toLayout() };
}

/** The same layout, with its free choices made by the fleet's strategy. */
export function withStrategy(layout: Layout, supervisor: Supervisor): Layout {
  const { instance, broken, hostOf } = layout;
  const constraints = instance.constraints.filter((constraint) => !broken.includes(constraint));
  const scope = withRelationsPinned({ vms: [...hostOf.keys()], constraints }, (vm) => hostOf[vm]);
  const packing = new Packing(new Units(instance, scope));
  for (const unit of packing.units.all) packing.put(unit, hostOf[unit.vms[0]!]!);
  followStrategy(packing, new Budget(Infinity, supervisor));
  return packing.toLayout();
}

/** Places the hardest units first. Returns those that found no host, the hardest last. */
function placeGreedily(packing: Packing, taste: Taste, budget: Budget): Unit[] {
  const { units } = packing;
  const { dimensions, room, hosts } = units.instance;
  const totals = dimensions.map((_, d) => sumOf(hosts.keys(), (host) => room[host * dimensions.length + d]!));
  const waiting = units.all
    .filter((unit) => packing.hostOf[unit.index] === NOWHERE)
    .map((unit) => ({
      unit,
      confined: Number(isExclusive(unit)) * 2 + Number(units.candidates(unit).length < hosts.length),
      bulk: sumOf(totals.keys(), (d) => (totals[d]! > 0 ? unit.demand[d]! / totals[d]! : 0)),
    }))
    .sort((a, b) => b.confined - a.confined || b.bulk - a.bulk);
  const left: Unit[] = [];
  for (const { unit } of waiting) {
    const host = budget.isSpent ? undefined : chooseHost(packing, unit, isExclusive(unit) ? snugly : taste);
    budget.spend(hosts.length);
    if (host === undefined) left.push(unit);
    else packing.put(unit, host);
  }
  return left.reverse();
}

function troubledVms(units: Units, { failures }: EjectionChains): number[] {
  return units.all
    .filter((unit) => failures[unit.index]! > 0)
    .sort((a, b) => failures[b.index]! - failures[a.index]!)
    .flatMap((unit) => unit.vms);
}
