import { listed, quoted } from '../../diagnostics/index.js';
import { append, remove } from '../../collections/index.js';
import { NOWHERE, type Domains } from '../instance.js';
import type { SpreadTie, Unit } from '../unit.js';
import type { Units } from '../units.js';
import { countedDomains, domainNoun, namesOf, ruleName, scopeAround, type Refutation } from './refutation.js';

/** Members of a spread, and the only domains that they can use, which are too few. */
interface Crowd {
  readonly members: readonly Unit[];
  readonly usable: ReadonlySet<number>;
}

/** More replicas than racks, among all the members of a spread or among those that are confined to some racks. */
export function* spreadsWithTooFewDomains(units: Units): Generator<Refutation> {
  const counts = new Int32Array(units.spreads.length > 0 ? units.everyHost.length : 0);
  const closures = new Map<Domains, string>();
  for (const spread of units.spreads) {
    const crowd = seatsGreedily(units, spread, counts) ? undefined : findCrowd(units, spread);
    if (!crowd) continue;
    if (!closures.has(spread.domains)) closures.set(spread.domains, inMaintenance(units, spread.domains));
    const argument = describe(units, spread, crowd) + closures.get(spread.domains)!;
    yield { ...scopeAround(units, crowd.members), argument, wantsRoom: true };
  }
}

/** Whether each member can have its own host, or else the first that is open. `counts` is all 0, before and after. */
function seatsGreedily(units: Units, { members, domains, constraint }: SpreadTie, counts: Int32Array): boolean {
  const taken: number[] = [];
  const homeless: Unit[] = [];
  for (let at = 0; at < members.length; at++) {
    const home = units.bestHome(members[at]!);
    if (home === undefined || counts[domains.of[home]!]! >= constraint.max) homeless.push(members[at]!);
    else {
      taken.push(domains.of[home]!);
      counts[domains.of[home]!]!++;
    }
  }
  // Where a member is already, the others are likely to be allowed too.
  const start = homeless.length > 0 ? (members.find(({ homes }) => homes.length > 0)?.homes[0] ?? 0) : 0;
  for (let tried = 0; tried < Math.min(counts.length, 4 * members.length) && homeless.length > 0; tried++) {
    const host = (start + tried) % counts.length;
    const domain = domains.of[host]!;
    if (!(counts[domain]! < constraint.max) || !units.allows(homeless.at(-1)!, host)) continue;
    homeless.pop();
    taken.push(domain);
    counts[domain]!++;
  }
  for (let at = 0; at < taken.length; at++) counts[taken[at]!] = 0;
  return homeless.length === 0;
}

/** Matches members to domains along augmenting paths. A search that finds no path has walked through a crowd. */
function findCrowd(units: Units, { members, domains, constraint }: SpreadTie): Crowd | undefined {
  const seatedIn = new Map<number, number[]>();
  const seatOf = members.map(() => NOWHERE);
  const isOpen = (domain: number): boolean => (seatedIn.get(domain)?.length ?? 0) < constraint.max;
  const seat = (member: number, domain: number): void => {
    if (seatOf[member] !== NOWHERE) remove(seatedIn.get(seatOf[member]!)!, member);
    append(seatedIn, (seatOf[member] = domain), member);
  };
  // Each search goes on where the last one ended, since the hosts before that are taken.
  let cursor = 0;
  const seatDirectly = (member: number): boolean => {
    const candidates = units.candidates(members[member]!);
    for (let tried = 0; tried < candidates.length; tried++, cursor++) {
      const host = candidates[cursor % candidates.length]!;
      if (!isOpen(domains.of[host]!) || !units.allows(members[member]!, host)) continue;
      seat(member, domains.of[host]!);
      return true;
    }
    return false;
  };

  for (let start = 0; start < members.length; start++) {
    if (seatDirectly(start)) continue;
    const reachedBy = new Map<number, number>();
    let unreached = units.everyHost;
    const hostsFor = (unit: Unit): readonly number[] =>
      units.candidates(unit).length < unreached.length ? units.candidates(unit) : unreached;
    const queue = [start];
    let free = NOWHERE;
    for (let at = 0; at < queue.length && free === NOWHERE; at++) {
      const unit = members[queue[at]!]!;
      const hosts = hostsFor(unit);
      for (const host of hosts) {
        const domain = domains.of[host]!;
        if (reachedBy.has(domain) || !units.allows(unit, host)) continue;
        reachedBy.set(domain, queue[at]!);
        if (isOpen(domain)) free = domain;
        else for (const member of seatedIn.get(domain)!) queue.push(member);
      }
      if (hosts === unreached) unreached = hosts.filter((host) => !reachedBy.has(domains.of[host]!));
    }
    if (free === NOWHERE) {
      const canEscape = (unit: Unit): boolean =>
        hostsFor(unit).some((host) => !reachedBy.has(domains.of[host]!) && units.allows(unit, host));
      return { members: members.filter((unit) => !canEscape(unit)), usable: new Set(reachedBy.keys()) };
    }
    for (let domain = free; domain !== NOWHERE;) {
      const member = reachedBy.get(domain)!;
      const left = seatOf[member]!;
      seat(member, domain);
      domain = left;
    }
  }
  return undefined;
}

function describe(units: Units, { constraint, domains, members: all }: SpreadTie, { members, usable }: Crowd): string {
  const needed = countedDomains(Math.ceil(members.length / constraint.max), domains);
  const some = members.length < all.length ? ` for ${namesOf(units, members)},` : undefined;
  const whom = some ?? (constraint.max > 1 ? ` for its ${members.length} VMs,` : '');
  const one = usable.size === 1;
  const have = domains.label === undefined ? `${one ? 'is' : 'are'} usable` : `${one ? 'has' : 'have'} a usable host`;
  return `${ruleName(constraint)} needs ${needed}${whom} and only ${usable.size} ${have}`;
}

function inMaintenance({ limits }: Units, domains: Domains): string {
  const closed = new Set(limits.flatMap(({ cause, hosts }) => (cause.kind === 'maintenance' ? [...hosts] : [])));
  const names = domains.names.filter((_, domain) => domains.hosts[domain]!.every((host) => closed.has(host)));
  if (names.length === 0) return '';
  return names.length === 1
    ? `; ${domainNoun(domains)} ${quoted(names[0]!)} is in maintenance`
    : `; ${listed(names.map(quoted))} are in maintenance`;
}
