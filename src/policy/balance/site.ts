import { append, sumOf } from '../../collections/index.js';
import { amountOf, dimensionsOf, roomOf } from '../../fleet/index.js';
import type { Balancer, Fleet, ForeignVm, Host, ObservedVm, Rule, Snapshot } from '../../fleet/index.js';
import { loadsOf, useOf, type HostLoad, type Loads, type Resource } from './loads.js';
import { RuleBook } from './rule-book.js';

/** One of the fleet's VMs, declared or not. */
export interface Guest {
  readonly name: string;
  readonly seen: ObservedVm;
  /** The `isolate` rules that name it. */
  readonly isolations: readonly Rule[];
}

/** VMs that move together. */
export interface Party {
  readonly guests: readonly Guest[];
  /** Of the resource that is evened out, and of the other one. */
  readonly use: number;
  readonly otherUse: number;
  readonly memory: number;
  /** By dimension. */
  readonly needs: readonly number[];
}

/** A host of known load, as it would be after the moves that are under thought. */
export interface Site extends HostLoad {
  used: number;
  /** What is not in use of the other resource. Infinite if that is not known. */
  otherIdle: number;
  /** Room, by dimension. */
  readonly free: number[];
  guests: readonly Guest[];
  readonly foreign: readonly ForeignVm[];
  readonly limit: (Rule & { type: 'limit' }) | undefined;
}

type Gathering = Rule & { type: 'spread' | 'colocate' };

export const OTHER: Readonly<Record<Resource, Resource>> = { cpu: 'memory', memory: 'cpu' };

/** The hosts that a policy evens out, on which moves are tried and taken back. */
export class Sites {
  readonly all: readonly Site[];
  readonly dimensions: readonly string[];
  readonly book: RuleBook;
  readonly #moved = new Map<string, { readonly from: Host; readonly to: Host }>();
  readonly #headcounts = new Map<Rule, Map<string | undefined, number>>();

  constructor(
    readonly fleet: Fleet,
    readonly snapshot: Snapshot,
    readonly balancer: Balancer,
    { known }: Loads,
  ) {
    const book = (this.book = RuleBook.of(fleet));
    const guestsOn = new Map<string, Guest[]>();
    snapshot.vms.forEach((seen, name) =>
      append(guestsOn, seen.host, { name, seen, isolations: book.isolationsOf(name) }),
    );
    this.dimensions = dimensionsOf([...snapshot.vms.values()].map(({ size }) => size));
    const others = loadsOf(fleet, snapshot, { ...balancer, resource: OTHER[balancer.resource] }).known;
    const idle = new Map(others.map(({ host, capacity, used }) => [host, capacity - used]));
    this.all = known.map(({ host, capacity, used }) => {
      const guests = guestsOn.get(host.name) ?? [];
      const foreign = snapshot.hosts.get(host.name)?.foreign ?? [];
      const free = this.dimensions.map((dimension) => {
        let room = roomOf(host, snapshot, dimension);
        for (const { seen } of guests) room -= amountOf(seen.size, dimension);
        for (const { size } of foreign) room -= amountOf(size, dimension);
        return room;
      });
      const [otherIdle, limit] = [idle.get(host) ?? Infinity, book.limits.get(host.name)];
      return { host, capacity, used, otherIdle, free, guests, foreign, limit };
    });
  }

  partyOf(guests: readonly Guest[]): Party {
    const { resource } = this.balancer;
    return {
      guests,
      use: sumOf(guests, ({ seen }) => useOf(seen, resource) ?? 0),
      otherUse: sumOf(guests, ({ seen }) => useOf(seen, OTHER[resource]) ?? 0),
      memory: sumOf(guests, ({ seen }) => seen.size.memory),
      needs: this.dimensions.map((dimension) => sumOf(guests, ({ seen }) => amountOf(seen.size, dimension))),
    };
  }

  hostOf(vm: string): string | undefined {
    return this.#moved.get(vm)?.to.name ?? this.snapshot.vms.get(vm)?.host;
  }

  /** How many of the rule's members each host, or each value of its label, was seen to have. */
  headcountsOf(rule: Gathering): ReadonlyMap<string | undefined, number> {
    let counts = this.#headcounts.get(rule);
    if (counts) return counts;
    this.#headcounts.set(rule, (counts = new Map<string | undefined, number>()));
    for (const vm of rule.vms) {
      const host = this.fleet.hosts.get(this.snapshot.vms.get(vm)?.host ?? '');
      if (!host) continue;
      const domain = domainOf(rule, host);
      counts.set(domain, (counts.get(domain) ?? 0) + 1);
    }
    return counts;
  }

  /** The domains that the rule's members have left and entered since. */
  crossingsOf(rule: Gathering): { readonly left: string | undefined; readonly entered: string | undefined }[] {
    return [...this.#moved].flatMap(([vm, { from, to }]) => {
      const [left, entered] = [domainOf(rule, from), domainOf(rule, to)];
      return left !== entered && this.book.on(vm).includes(rule) ? { left, entered } : [];
    });
  }

  /** A party moves once. Its next move takes that back. */
  move(party: Party, from: Site, to: Site): void {
    from.guests = from.guests.filter((guest) => !party.guests.includes(guest));
    to.guests = [...to.guests, ...party.guests];
    charge(from, party, -1);
    charge(to, party, 1);
    for (const { name } of party.guests)
      if (!this.#moved.delete(name)) this.#moved.set(name, { from: from.host, to: to.host });
  }
}

/** What a rule counts a host as: itself, or its value of the label. */
export function domainOf(rule: Gathering, host: Host): string | undefined {
  const label = rule.type === 'spread' ? rule.across : rule.within;
  return label === undefined ? host.name : host.labels.get(label);
}

function charge(site: Site, { use, otherUse, needs }: Party, sign: 1 | -1): void {
  site.used += sign * use;
  site.otherIdle -= sign * otherUse;
  needs.forEach((need, at) => (site.free[at] = (site.free[at] ?? 0) - sign * need));
}
