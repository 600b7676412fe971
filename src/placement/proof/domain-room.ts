// Racks and zones have limited room too.
import { counted, listed, quoted } from '../../diagnostics/index.js';
import { groupBy, range, sumOf } from '../../collections/index.js';
import type { Domains } from '../instance.js';
import type { Group, SpreadTie, Unit } from '../unit.js';
import type { Units } from '../units.js';
import { amountIn, countedDomains, domainNoun, scopeAround, type Refutation } from './refutation.js';
import { describeShortage, shortageOf, tallyOf } from './shortage.js';

const SMALLEST_TRIED = 4;

export function* domainsWithTooLittleRoom(units: Units): Generator<Refutation> {
  for (const [domains, groups] of groupBy(units.groups, (group) => group.domains))
    yield* groupsThatDoNotFit(units, domains, groups);
  for (const [domains, spreads] of groupBy(units.spreads, (spread) => spread.domains))
    yield* spreadsThatOverfill(units, domains, spreads);
}

const usableHosts = (units: Units, { hosts }: Domains): number[][] =>
  hosts.map((own) => own.filter((host) => units.slots(host) > 0));

const roomOf = ({ room, width }: Units, hosts: readonly number[], d: number): number =>
  sumOf(hosts, (host) => room[host * width + d]!);

/** Groups go into domains as VMs go into hosts. */
function* groupsThatDoNotFit(units: Units, domains: Domains, groups: readonly Group[]): Generator<Refutation> {
  const usable = usableHosts(units, domains).filter((hosts) => hosts.length > 0);
  for (let d = 0; d < units.width && groups.length > 1; d++) {
    const sizes = tallyOf(groups, ({ members }) => sumOf(members, ({ demand }) => demand[d]!));
    const shortage = shortageOf(
      sizes,
      tallyOf(usable, (hosts) => roomOf(units, hosts, d)),
    );
    if (!shortage) continue;
    const argument = describeShortage(shortage, {
      all: `the ${groups.length} groups that each share a ${domainNoun(domains)} need`,
      things: 'groups',
      places: `the ${countedDomains(usable.length, domains)} ${usable.length === 1 ? 'has' : 'have'}`,
      place: domainNoun(domains),
      format: (amount) => amountIn(units, d, amount),
    });
    yield {
      ...scopeAround(
        units,
        groups.flatMap(({ members }) => members),
      ),
      argument,
      wantsRoom: true,
    };
    return;
  }
}

/** A spread that needs nearly every domain must put members into the smallest ones as well. */
function* spreadsThatOverfill(units: Units, domains: Domains, spreads: readonly SpreadTie[]): Generator<Refutation> {
  const needOf = ({ members, constraint }: SpreadTie): number => Math.ceil(members.length / constraint.max);
  const widest = spreads.reduce((most, spread) => Math.max(most, needOf(spread)), 0);
  const open = range(domains.hosts.length).filter((domain) =>
    domains.hosts[domain]!.some((host) => units.slots(host) > 0),
  );
  if (widest + SMALLEST_TRIED <= open.length) return;
  const hostsOf = usableHosts(units, domains);
  for (let d = 0; d < units.width; d++) {
    const rooms = hostsOf.map((hosts) => roomOf(units, hosts, d));
    const smallestFirst = open.toSorted((a, b) => rooms[a]! - rooms[b]! || 0);
    for (let count = 1; count <= Math.min(SMALLEST_TRIED, open.length - 1); count++) {
      const small = smallestFirst.slice(0, count);
      const { named, sizes } = forcedInto(spreads, open.length - count, d);
      const hosts = small.flatMap((domain) => hostsOf[domain]!);
      const shortage = shortageOf(
        tallyOf(sizes, (size) => size),
        tallyOf(hosts, (host) => units.room[host * units.width + d]!),
      );
      if (!shortage) continue;
      const names = listed(small.map((domain) => quoted(domains.names[domain]!)));
      const words = describeShortage(shortage, {
        all: sizes.length === 1 ? 'it needs' : 'they need',
        things: 'VMs',
        places: `the ${counted(hosts.length, 'usable host')} there ${hosts.length === 1 ? 'has' : 'have'}`,
        place: 'host',
        format: (amount) => amountIn(units, d, amount),
      });
      const lead = `spreading over ${countedDomains(open.length, domains)} puts at least ${counted(sizes.length, 'VM')} in ${names}`;
      yield { ...scopeAround(units, named), argument: `${lead}; ${words}`, wantsRoom: true };
      return;
    }
  }
}

/** The least sizes of the members that `others` domains cannot take, of spreads that share no unit. */
function forcedInto(spreads: readonly SpreadTie[], others: number, d: number): { named: Set<Unit>; sizes: number[] } {
  const named = new Set<Unit>();
  const sizes = spreads.flatMap(({ members, constraint }) => {
    if (members.length <= others * constraint.max) return [];
    const fresh = [...new Set(members)].filter((unit) => !named.has(unit));
    const forced = fresh.length - others * constraint.max;
    if (forced <= 0) return [];
    for (const unit of fresh) named.add(unit);
    return fresh
      .map(({ demand }) => demand[d]!)
      .sort((a, b) => a - b)
      .slice(0, forced);
  });
  return { named, sizes };
}
