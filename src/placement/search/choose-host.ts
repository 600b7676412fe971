import { leastBy, sumOf } from '../../collections/index.js';
import type { Budget } from '../effort.js';
import { NOWHERE, type Apart } from '../instance.js';
import { isolationOf, migrationsTo, type Unit } from '../unit.js';
import type { Packing } from './packing.js';
import { Ranking } from './ranking.js';
import { snugly, type Taste } from './taste.js';

const CHOOSY_UNITS_ASKED = 16;

export class HostChooser {
  readonly #withRoom: Ranking;
  readonly #withRoomAtOnce: Ranking;

  constructor(
    private readonly packing: Packing,
    taste: Taste,
    private readonly budget: Budget,
  ) {
    this.#withRoom = new Ranking(packing, taste, (demand, host) => packing.hasRoom(demand, host), budget);
    this.#withRoomAtOnce = new Ranking(packing, taste, (demand, host) => packing.hasRoomAtOnce(demand, host), budget);
  }

  /**
   * A host that takes the unit as things are: where most of it runs now, or else the one most to the taste. A migration
   * goes where it need not wait, if it can, since waits make plans deep. On the `barred` hosts a wait would close a ring.
   */
  choose(unit: Unit, barred: readonly number[] = []): number | undefined {
    const { packing } = this;
    const home = leastBy(unit.homes, (host) => (packing.accepts(unit, host) ? migrationsTo(unit, host) : Infinity));
    if (home !== undefined) return home;
    const candidates = packing.candidates(unit);
    const isolation = isolationOf(unit);
    if (isolation) return this.#chooseForIsolated(unit, isolation, candidates);
    const atOnce = unit.homes.length > 0 ? this.#withRoomAtOnce.best(unit, candidates) : undefined;
    return atOnce ?? this.#withRoom.best(unit, candidates, barred);
  }

  /** A host that it opens is lost to all others. So it joins its own kind, or else opens one that suits the rest of them. */
  #chooseForIsolated(unit: Unit, isolation: Apart, candidates: readonly number[]): number | undefined {
    const { packing } = this;
    const { units, residents, hostOf } = packing;
    this.budget.spend(4 * candidates.length + 1);
    const joined = leastBy(candidates, (host) =>
      packing.isReserved(host) && packing.accepts(unit, host) ? snugly(packing, host) : Infinity,
    );
    if (joined !== undefined) return joined;
    const empty = candidates.filter((host) => residents[host]!.length === 0);
    if (empty.length === 0) return undefined;
    const waiting = new Set(units.of(isolation.vms).filter(({ index }) => hostOf[index] === NOWHERE));
    const rest = unit.demand.map((_, d) => sumOf(waiting, ({ demand }) => demand[d]!));
    const choosy = [...waiting].filter(({ constraints }) => constraints.length > 1).slice(0, CHOOSY_UNITS_ASKED);
    return leastBy(empty, (host) => {
      if (!packing.accepts(unit, host)) return Infinity;
      const filled = sumOf(
        units.instance.dimensions.keys(),
        (d) => rest[d]! / units.room[host * units.width + d]! || 0,
      );
      return packing.hasRoom(rest, host) && choosy.every((other) => packing.accepts(other, host)) ? -filled : filled;
    });
  }
}
