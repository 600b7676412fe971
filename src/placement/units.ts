import { TOLERANCE } from '../fleet/index.js';
import { connectedSets, groupBy } from '../collections/index.js';
import { formUnits, NONE } from './form-units.js';
import { misfitOf } from './group-fit.js';
import { admits, NOWHERE } from './instance.js';
import type { Colocate, Constraint, Domains, Instance, Limit, Scope } from './instance.js';
import { applyLimit, roomUnder, siteOf, type Site } from './site.js';
import { migrationsTo, type Group, type SpreadTie, type Unit } from './unit.js';

const UNKNOWN = -2;
const SEVERAL = -3;

const listsOfHosts = new WeakMap<ReadonlySet<number>, readonly number[]>();

/** Adds the item to lists without changing them. Units that had one list get one list again, which saves most of them. */
function adding<Item>(item: Item): (list: readonly Item[]) => readonly Item[] {
  let before: readonly Item[] = NONE;
  let after: readonly Item[] = [item];
  return (list) => {
    if (list !== before) after = list.concat([item]);
    before = list;
    return after;
  };
}

/** A scope in which every constraint is to hold, in the form that search, bounds and proofs work on. */
export class Units {
  readonly all: readonly Unit[];
  /** By VM. */
  readonly unitOf: (Unit | undefined)[];
  /** The dimensions, and one more for the number of VMs, which turns a limit into a capacity. */
  readonly width: number;
  readonly room: Float64Array;
  readonly everyHost: readonly number[];
  readonly spreads: SpreadTie[] = [];
  readonly groups: Group[] = [];
  readonly limits: Limit[];
  readonly #site: Site;
  readonly #soleHosts: Int32Array;
  readonly #bestHomes: Int32Array;
  readonly #groupOf = new Map<Constraint, Group>();
  #bulks: Float64Array | undefined;

  /** Only `adjustable` units can `enforce` and `release` constraints. */
  constructor(
    readonly instance: Instance,
    readonly scope: Scope,
    { adjustable = false } = {},
  ) {
    this.width = instance.dimensions.length + 1;
    this.#site = siteOf(instance);
    this.everyHost = this.#site.everyHost;
    this.limits = scope.constraints.filter((constraint) => constraint.type === 'limit');
    this.room = adjustable ? roomUnder(instance, this.limits).slice() : roomUnder(instance, this.limits);

    const colocates = scope.constraints.filter((constraint) => constraint.type === 'colocate');
    const merges = colocates.filter(({ domains }) => domains.label === undefined);
    ({ all: this.all, unitOf: this.unitOf } = formUnits(instance, scope.vms, merges));
    this.#soleHosts = new Int32Array(this.all.length).fill(UNKNOWN);
    this.#bestHomes = this.#soleHosts.slice();
    for (const constraint of scope.constraints) this.#attach(constraint);
    for (const [domains, own] of groupBy(colocates, (colocate) => colocate.domains))
      if (domains.label !== undefined) this.#joinGroups(domains, own);
  }

  /** The units of those of the VMs that are in the scope, one for each VM. */
  of(vms: readonly number[]): Unit[] {
    const found = [];
    for (let at = 0; at < vms.length; at++) {
      const unit = this.unitOf[vms[at]!];
      if (unit) found.push(unit);
    }
    return found;
  }

  #attach(constraint: Constraint): void {
    if (constraint.type === 'limit') return;
    const members = this.of(constraint.vms);
    const withConstraint = adding<Constraint>(constraint);
    for (let at = 0; at < members.length; at++) {
      const unit = members[at]!;
      if (unit.vms.length > 1 && unit.constraints.includes(constraint)) continue;
      unit.constraints = withConstraint(unit.constraints);
      if (constraint.type === 'apart') unit.aparts = [...unit.aparts, constraint];
    }
    if (constraint.type !== 'spread' || members.length <= constraint.max) return;
    const spread: SpreadTie = { domains: constraint.domains, members, constraint };
    this.spreads.push(spread);
    const withSpread = adding(spread);
    for (let at = 0; at < members.length; at++) members[at]!.spreads = withSpread(members[at]!.spreads);
  }

  #joinGroups(domains: Domains, colocates: readonly Colocate[]): void {
    const links = colocates.map(({ vms }) => this.of(vms));
    const isNamed = new Uint8Array(this.all.length);
    const isChained = links.some((link) => link.some((unit) => isNamed[unit.index]!++ > 0));
    for (const members of isChained ? connectedSets([...new Set(links.flat())], links) : links)
      if (members.length > 1) this.#newGroup(domains, members);
  }

  #newGroup(domains: Domains, members: readonly Unit[]): Group {
    const group: Group = { domains, members, fits: new Map() };
    this.groups.push(group);
    const withGroup = adding(group);
    for (let at = 0; at < members.length; at++) members[at]!.groups = withGroup(members[at]!.groups);
    return group;
  }

  /** Adds a constraint that `scope` does not show. The units that it names must be on no host meanwhile. */
  enforce(constraint: Constraint): void {
    if (constraint.type === 'limit') {
      this.limits.push(constraint);
      applyLimit(this.instance, this.room, constraint);
    }
    this.#attach(constraint);
    const members = [...new Set(this.of(constraint.vms))];
    if (constraint.type === 'colocate' && members.length > 1)
      this.#groupOf.set(constraint, this.#newGroup(constraint.domains, members));
    this.#forget(members);
  }

  /** Takes back `enforce`, on the same terms. */
  release(constraint: Constraint): void {
    if (constraint.type === 'limit') {
      this.limits.splice(this.limits.indexOf(constraint), 1);
      for (const host of constraint.hosts) this.room[(host + 1) * this.width - 1] = Infinity;
      for (const limit of this.limits) applyLimit(this.instance, this.room, limit);
    }
    const members = this.of(constraint.vms);
    for (const unit of members) {
      unit.constraints = unit.constraints.filter((one) => one !== constraint);
      unit.aparts = unit.aparts.filter((one) => one !== constraint);
      unit.spreads = unit.spreads.filter((one) => one.constraint !== constraint);
      unit.groups = unit.groups.filter((one) => one !== this.#groupOf.get(constraint));
    }
    this.#forget(members);
  }

  #forget(changed: readonly Unit[]): void {
    for (const unit of changed) this.#soleHosts[unit.index] = this.#bestHomes[unit.index] = UNKNOWN;
    for (const group of new Set(changed.flatMap((unit) => unit.groups))) {
      group.fits.clear();
      for (const unit of group.members) this.#soleHosts[unit.index] = this.#bestHomes[unit.index] = UNKNOWN;
    }
  }

  /** The most VMs that the host's limits allow. */
  slots(host: number): number {
    return this.room[(host + 1) * this.width - 1]!;
  }

  /** Those whose limits allow any VM. */
  usableHosts(): number[] {
    return this.everyHost.filter((host) => this.slots(host) > 0);
  }

  /** Whether the unit could be on the host if it were empty, whatever becomes of its groups. */
  allowsAlone({ demand, constraints }: Unit, host: number): boolean {
    const { width, room } = this;
    for (let d = 0; d < width; d++) if (demand[d]! > room[host * width + d]! + TOLERANCE) return false;
    for (let at = 0; at < constraints.length; at++) if (!admits(this.instance, constraints[at]!, host)) return false;
    return true;
  }

  /** Whether the unit could be on the host, and its groups around it, if the fleet were empty. */
  allows(unit: Unit, host: number): boolean {
    if (!this.allowsAlone(unit, host)) return false;
    const { groups } = unit;
    for (let at = 0; at < groups.length; at++)
      if (!this.holds(groups[at]!, groups[at]!.domains.of[host]!)) return false;
    return true;
  }

  /** Whether the domain could hold the group if it were empty. */
  holds(group: Group, domain: number): boolean {
    let fits = group.fits.get(domain);
    if (fits === undefined) group.fits.set(domain, (fits = !misfitOf(this, group, domain)));
    return fits;
  }

  /** Every host that the unit is allowed on, and maybe others, in order. */
  candidates({ constraints }: Unit): readonly number[] {
    let narrowest: ReadonlySet<number> | undefined;
    for (let at = 0; at < constraints.length; at++) {
      const constraint = constraints[at]!;
      if (constraint.type === 'pin' && (!narrowest || constraint.hosts.size < narrowest.size))
        narrowest = constraint.hosts;
    }
    if (!narrowest) return this.everyHost;
    if (!listsOfHosts.has(narrowest)) listsOfHosts.set(narrowest, [...narrowest]);
    return listsOfHosts.get(narrowest)!;
  }

  /** The one host that the unit is allowed on: undefined if there are several, NOWHERE if there is none. */
  soleHost(unit: Unit): number | undefined {
    if (this.#soleHosts[unit.index] === UNKNOWN) this.#soleHosts[unit.index] = this.#findSoleHost(unit);
    const sole = this.#soleHosts[unit.index];
    return sole === SEVERAL ? undefined : sole;
  }

  #findSoleHost(unit: Unit): number {
    const candidates = this.candidates(unit);
    let sole = this.bestHome(unit) ?? NOWHERE;
    // The hosts next to its own are the likeliest to be allowed too.
    const start = candidates === this.everyHost ? (unit.homes[0] ?? 0) : 0;
    for (let tried = 1; tried <= candidates.length; tried++) {
      const host = candidates[(start + tried) % candidates.length]!;
      if (host === sole || !this.allows(unit, host)) continue;
      if (sole !== NOWHERE) return SEVERAL;
      sole = host;
    }
    return sole;
  }

  /** The allowed host on which most members are already, if any is. */
  bestHome(unit: Unit): number | undefined {
    if (this.#bestHomes[unit.index] === UNKNOWN) this.#bestHomes[unit.index] = this.#findBestHome(unit);
    const home = this.#bestHomes[unit.index];
    return home === NOWHERE ? undefined : home;
  }

  #findBestHome(unit: Unit): number {
    const { homes } = unit;
    let best = NOWHERE;
    for (let at = 0; at < homes.length; at++) {
      const host = homes[at]!;
      if (best !== NOWHERE && (best === host || migrationsTo(unit, host) >= migrationsTo(unit, best))) continue;
      if (this.allows(unit, host)) best = host;
    }
    return best;
  }

  /** By unit: a measure of its size across dimensions, in which the whole fleet's room in each counts as 1. */
  get bulks(): Float64Array {
    if (this.#bulks) return this.#bulks;
    const { totalRoom } = this.#site;
    const bulks = new Float64Array(this.all.length);
    for (const { index, demand } of this.all)
      for (let d = 0; d < totalRoom.length; d++) if (totalRoom[d]! > 0) bulks[index]! += demand[d]! / totalRoom[d]!;
    return (this.#bulks = bulks);
  }

  /** The units in sets of one size, the largest first. */
  bySize(some: readonly Unit[]): Unit[][] {
    const { bulks } = this;
    return [...groupBy(some, (unit) => unit.demand).values()].sort((a, b) => bulks[b[0]!.index]! - bulks[a[0]!.index]!);
  }
}
