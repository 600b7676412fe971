import type { Budget } from '../effort.js';
import type { Unit } from '../unit.js';
import type { Packing } from './packing.js';

const FEW_HOSTS = 32;

/** Where the last look for room of one size ended, whether it found any, and how many questions ago that was. */
interface Sighting {
  host: number;
  hasRoom: boolean;
  age: number;
}

/** A quick guess at whether a unit, if ejected, would find a host with room. */
export class Vacancies {
  readonly #bySize = new Map<Float64Array, Sighting>();

  constructor(
    private readonly packing: Packing,
    private readonly budget: Budget,
  ) {}

  exist(unit: Unit): boolean {
    const { packing } = this;
    const candidates = unit.constraints.length > 0 ? packing.candidates(unit) : undefined;
    if (candidates && candidates.length <= FEW_HOSTS) return candidates.some((host) => this.#isVacant(unit, host));

    const hosts = packing.residents.length;
    let last = this.#bySize.get(unit.demand);
    if (!last) this.#bySize.set(unit.demand, (last = { host: 0, hasRoom: true, age: 0 }));
    // A look that failed is repeated only once enough questions have paid for it.
    if (!last.hasRoom && ++last.age < hosts) return false;
    let tried = 0;
    while (tried < hosts && !this.#isVacant(unit, (last.host + tried) % hosts)) tried++;
    this.budget.spend(tried);
    last.host = (last.host + tried) % hosts;
    last.age = 0;
    return (last.hasRoom = tried < hosts);
  }

  #isVacant({ demand, index }: Unit, host: number): boolean {
    const { packing } = this;
    return packing.hasRoom(demand, host) && host !== packing.hostOf[index] && !packing.isReserved(host);
  }
}
