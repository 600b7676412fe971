import { listed, quoted } from '../../diagnostics/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { leastBy } from '../../collections/index.js';
import { misfitOf } from '../group-fit.js';
import { admits, NOWHERE } from '../instance.js';
import { innerClash, type Group, type Unit } from '../unit.js';
import type { Units } from '../units.js';
import { amountIn, countedDomains, domainNoun, namesOf, ruleName, scopeAround, type Refutation } from './refutation.js';

type Reason = Pick<Refutation, 'argument' | 'wantsRoom'>;

/** Units that could be on no host even if the fleet were empty. */
export function* unitsWithNoHost(units: Units): Generator<Refutation> {
  const explained = new Set<Unit>();
  for (const unit of units.all) {
    if (innerClash(unit)) {
      const argument = `${namesOf(units, [unit])} must share a host, and must not`;
      yield { vms: unit.vms, constraints: unit.constraints, argument, wantsRoom: false };
    }
    if (units.soleHost(unit) !== NOWHERE || explained.has(unit) || innerClash(unit)) continue;
    const mates = unit.groups.flatMap((group) => group.members);
    const isBarred = (one: Unit): boolean => !units.candidates(one).some((host) => units.allowsAlone(one, host));
    const barred = mates.length === 0 ? unit : [unit, ...mates].find(isBarred);
    for (const mate of mates) explained.add(mate);
    const reason = barred ? whyBarred(units, barred) : whyNoDomain(units, unit);
    yield { ...scopeAround(units, [barred ?? unit], units.candidates(barred ?? unit)), ...reason };
  }
}

function whyBarred(units: Units, unit: Unit): Reason {
  const { instance, width, room } = units;
  const names = namesOf(units, [unit]);
  const needs = `${names} ${unit.vms.length > 1 ? 'together need' : 'needs'}`;
  const open = units
    .candidates(unit)
    .filter(
      (host) =>
        units.slots(host) >= unit.vms.length &&
        unit.constraints.every((constraint) => admits(instance, constraint, host)),
    );
  if (instance.hosts.length === 0) return { argument: `there is no host for ${names}`, wantsRoom: true };
  if (open.length === 0) return { argument: `no host is left for ${names}`, wantsRoom: false };
  const where = open.length === instance.hosts.length ? 'host' : 'allowed host';
  for (const d of instance.dimensions.keys()) {
    const most = open.reduce((largest, host) => Math.max(largest, room[host * width + d]!), 0);
    if (unit.demand[d]! <= most + TOLERANCE) continue;
    const has =
      open.length === 1
        ? `${quoted(instance.hosts[open[0]!]!)} has room for only ${amountIn(units, d, most)}`
        : `no ${where} has room for more than ${amountIn(units, d, most)}`;
    const lack = most === 0 ? `no ${where} has any` : has;
    return { argument: `${needs} ${amountIn(units, d, unit.demand[d]!)}, and ${lack}`, wantsRoom: true };
  }
  const sizeOf = (amountOf: (d: number) => number): string =>
    listed(instance.dimensions.map((_, d) => amountIn(units, d, amountOf(d))));
  const nearest =
    leastBy(open, (host) => Math.max(...unit.demand.map((amount, d) => amount / room[host * width + d]! || 0))) ??
    open[0]!;
  const has = `the nearest, ${quoted(instance.hosts[nearest]!)}, has ${sizeOf((d) => room[nearest * width + d]!)}`;
  return {
    argument: `${needs} ${sizeOf((d) => unit.demand[d]!)}, and no ${where} has room for all of that; ${has}`,
    wantsRoom: true,
  };
}

function whyNoDomain(units: Units, unit: Unit): Reason {
  const isHomeless = (group: Group): boolean => !group.domains.hosts.some((_, domain) => units.holds(group, domain));
  const group = unit.groups.find(isHomeless);
  if (!group) return { argument: `no host for ${namesOf(units, [unit])} suits all its groups`, wantsRoom: false };
  const noun = domainNoun(group.domains);
  const lead = `${namesOf(units, group.members)} must share a ${noun}`;
  const nearest = leastBy(
    group.domains.hosts.map((_, domain) => misfitOf(units, group, domain)!),
    (misfit) => (misfit.kind === 'member' ? 3 : (misfit.kind === 'room' ? 2 : 1) - misfit.there / misfit.needed),
  );
  if (nearest?.kind === 'room') {
    const [needed, there] = [nearest.needed, nearest.there].map((amount) => amountIn(units, nearest.dimension, amount));
    return { argument: `${lead} and need ${needed}, but the best ${noun} has room for ${there}`, wantsRoom: true };
  }
  if (nearest?.kind !== 'spread')
    return { argument: `${lead}, and no ${noun} has a host for each of them`, wantsRoom: false };
  const { constraint, domains } = nearest.spread;
  const needs = `${ruleName(constraint)} needs ${countedDomains(nearest.needed, domains)} for them`;
  if (domains === group.domains) return { argument: `${lead}, but ${needs}`, wantsRoom: false };
  return {
    argument: `${lead}, but ${needs} and the best ${noun} has ${nearest.there} that they can use`,
    wantsRoom: true,
  };
}
