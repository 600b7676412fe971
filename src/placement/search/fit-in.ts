import type { Unit } from '../unit.js';
import type { EjectionChains } from './ejection.js';
import type { Packing } from './packing.js';
import type { Squeeze } from './squeeze.js';

const SHORT_PATIENCE = 6;
const EXTRA_MIGRATIONS = [0, 1, 2, 3, 5, 8, Infinity];
const MOST_PAIRS_PER_UNIT_OF_PATIENCE = 50;

/** Whether it placed all of the pool. The ways that move fewest VMs come first. */
export function fitIn(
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
