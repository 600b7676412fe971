import { TOLERANCE } from '../fleet/index.js';
import { append, groupBy, range, sumOf } from '../collections/index.js';
import { admits, isRequired, movedMemory, NOWHERE, sideOf, slotsOn } from './instance.js';
import type { Colocate, Constraint, Instance, Spread } from './instance.js';
import { compareScores, scoreOf, type Score } from './score.js';

/** VMs on hosts, at their final sizes, and what can be said of that. A VM may be on no host. */
export class Layout {
  #residents: ReadonlyMap<number, readonly number[]> | undefined;
  #broken: readonly Constraint[] | undefined;
  #brokenSet: ReadonlySet<Constraint> | undefined;
  #moved: number[] | undefined;

  constructor(
    readonly instance: Instance,
    readonly hostOf: Int32Array,
  ) {}

  get residents(): ReadonlyMap<number, readonly number[]> {
    if (this.#residents) return this.#residents;
    const { hostOf } = this;
    const residents = new Map<number, number[]>();
    for (let vm = 0; vm < hostOf.length; vm++) if (hostOf[vm] !== NOWHERE) append(residents, hostOf[vm]!, vm);
    return (this.#residents = residents);
  }

  /** The VMs that take part in breaking the constraint. */
  offenders(constraint: Constraint): number[] {
    const { instance, hostOf } = this;
    const placed = constraint.vms.filter((vm) => hostOf[vm] !== NOWHERE);
    const misplaced = placed.filter((vm) => !admits(instance, constraint, hostOf[vm]!));
    return [...new Set([...misplaced, ...this.#crowded(constraint, placed).flat()])];
  }

  #crowded(constraint: Constraint, placed: readonly number[]): (readonly number[])[] {
    const on = (host: number): readonly number[] => this.residents.get(host) ?? [];
    switch (constraint.type) {
      case 'pin':
      case 'avoid':
        return [];
      case 'spread':
      case 'colocate': {
        const groups = [...groupBy(placed, (vm) => constraint.domains.of[this.hostOf[vm]!]).values()];
        return groups.filter((group) =>
          constraint.type === 'spread' ? group.length > constraint.max : groups.length > 1,
        );
      }
      case 'relation': {
        const isWhole = placed.length > 0 && placed.length === constraint.vms.length;
        return isWhole && !constraint.relation.holds(placed.map((vm) => this.hostOf[vm]!)) ? [placed] : [];
      }
      case 'limit':
        return [...constraint.hosts]
          .filter((host) => on(host).length > slotsOn(this.instance, constraint, host))
          .map(on);
      case 'apart':
        return [...new Set(placed.map((vm) => this.hostOf[vm]!))]
          .map((host) => [...groupBy(on(host), (vm) => sideOf(constraint, vm)).values()])
          .filter((sides) => sides.length > 1)
          .flat();
    }
  }

  /** A dimension in which the host is over its room. */
  shortage(host: number): string | undefined {
    const { dimensions, demand, room } = this.instance;
    const load = (d: number): number =>
      sumOf(this.residents.get(host) ?? [], (vm) => demand[vm * dimensions.length + d]!);
    return dimensions.find((_, d) => load(d) > room[host * dimensions.length + d]! + TOLERANCE);
  }

  get broken(): readonly Constraint[] {
    if (this.#broken) return this.#broken;
    const counts = new Int32Array(this.instance.hosts.length);
    return (this.#broken = this.instance.constraints.filter((constraint) =>
      constraint.type === 'spread' || constraint.type === 'colocate'
        ? this.#miscounts(constraint, counts)
        : this.offenders(constraint).length > 0,
    ));
  }

  /** A quick test for the commonest rules. `counts` is all 0, before and after. */
  #miscounts(constraint: Spread | Colocate, counts: Int32Array): boolean {
    const { vms, domains } = constraint;
    let [used, most, strays] = [0, 0, 0];
    for (let at = 0; at < vms.length; at++) {
      const host = this.hostOf[vms[at]!]!;
      if (host === NOWHERE) continue;
      const domain = domains.of[host]!;
      if (domain === NOWHERE) strays++;
      else if (counts[domain]!++ === 0) used++;
      if (domain !== NOWHERE) most = Math.max(most, counts[domain]!);
    }
    for (let at = 0; at < vms.length; at++) {
      const host = this.hostOf[vms[at]!]!;
      if (host !== NOWHERE && domains.of[host] !== NOWHERE) counts[domains.of[host]!] = 0;
    }
    return strays > 0 || (constraint.type === 'spread' ? most > constraint.max : used > 1);
  }

  breaks(constraint: Constraint): boolean {
    return (this.#brokenSet ??= new Set(this.broken)).has(constraint);
  }

  /** The constraints that hold. */
  get kept(): Constraint[] {
    return this.instance.constraints.filter((constraint) => !this.breaks(constraint));
  }

  get isValid(): boolean {
    return (
      [...this.residents.keys()].every((host) => this.shortage(host) === undefined) && !this.broken.some(isRequired)
    );
  }

  get moved(): readonly number[] {
    const { home } = this.instance;
    return (this.#moved ??= range(home.length).filter((vm) => home[vm] !== NOWHERE && home[vm] !== this.hostOf[vm]));
  }

  get movedMemory(): number {
    return sumOf(this.moved, (vm) => movedMemory(this.instance, vm));
  }

  get score(): Score {
    return scoreOf(this.broken, this.moved.length);
  }

  isBetterThan(other: Layout): boolean {
    return (compareScores(this.score, other.score) || this.movedMemory - other.movedMemory) < 0;
  }
}
