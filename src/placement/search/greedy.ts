import { groupBy, sumOf } from '../../collections/index.js';
import { Budget, type Supervisor } from '../effort.js';
import { NOWHERE } from '../instance.js';
import { isolationOf, type Group, type Unit } from '../unit.js';
import { HostChooser } from './choose-host.js';
import type { Packing } from './packing.js';
import { byStrategy, type Taste } from './taste.js';

const EVENING_PASSES = 3;
const WORK_FOR_EVENING = 50_000_000;
const DOMAINS_TRIED = 4;

/** Places the hardest units first. Returns those that found no host, the hardest last. */
export function placeGreedily(packing: Packing, taste: Taste, budget: Budget): Unit[] {
  const { units } = packing;
  const waiting = units.all.filter((unit) => packing.hostOf[unit.index] === NOWHERE);
  const byFreedom = groupBy(waiting, (unit) => {
    const share = units.candidates(unit).length / units.everyHost.length;
    const startsGroup = unit.groups.length > 0 && packing.candidates(unit) === units.everyHost;
    return (isolationOf(unit) ? 0 : 3) + (share <= 0.1 ? 0 : share < 1 || startsGroup ? 1 : 2);
  });
  const chooser = new HostChooser(packing, taste, budget);
  const left: Unit[] = [];
  const tried = new Set<Group>();
  for (const [, some] of [...byFreedom].sort(([a], [b]) => a - b))
    for (const unit of units.bySize(some).flat()) {
      for (const group of budget.isSpent ? [] : unit.groups) if (!tried.has(group)) seatGroup(packing, chooser, group);
      for (const group of unit.groups) tried.add(group);
      if (packing.hostOf[unit.index] !== NOWHERE) continue;
      const host = budget.isSpent ? undefined : chooser.choose(unit);
      if (host === undefined) left.push(unit);
      else packing.put(unit, host);
    }
  return left.filter(({ index }) => packing.hostOf[index] === NOWHERE).reverse();
}

/** A group that has no domain yet is placed as a whole, so that others cannot fill the one that it starts in. */
function seatGroup(packing: Packing, chooser: HostChooser, { members, domains }: Group): void {
  const { units, hostOf, load } = packing;
  if (members.some(({ index }) => hostOf[index] !== NOWHERE)) return;
  const [first, ...others] = units
    .bySize(members)
    .flat()
    .sort((a, b) => units.candidates(a).length - units.candidates(b).length);
  const seats = (unit: Unit, host: number | undefined): boolean => {
    if (host !== undefined) packing.put(unit, host);
    return host !== undefined;
  };
  const fitsFrom = (host: number | undefined): boolean =>
    packing.attempt(() => seats(first!, host) && others.every((unit) => seats(unit, chooser.choose(unit))));
  if (fitsFrom(chooser.choose(first!))) return;

  const needs = units.instance.dimensions.map((_, d) => sumOf(members, ({ demand }) => demand[d]!));
  const freeIn = (hosts: readonly number[], d: number): number =>
    sumOf(hosts, (host) =>
      units.slots(host) > 0 ? units.room[host * units.width + d]! - load[host * units.width + d]! : 0,
    );
  domains.hosts
    .map((hosts) => ({ hosts, fill: Math.max(...needs.map((need, d) => need / freeIn(hosts, d) || 0)) }))
    .filter(({ hosts, fill }) => fill <= 1 && hosts.some((host) => packing.accepts(first!, host)))
    .sort((a, b) => a.fill - b.fill)
    .slice(0, DOMAINS_TRIED)
    .some(({ hosts }) => fitsFrom(hosts.find((host) => packing.accepts(first!, host))));
}

/** Gives each unit that is new, or moves anyway, the host that the fleet's strategy prefers. */
export function followStrategy(packing: Packing, supervisor: Supervisor): void {
  const budget = new Budget(WORK_FOR_EVENING, supervisor);
  const { units, hostOf } = packing;
  const loose = units.bySize(units.all.filter((unit) => !unit.homes.includes(hostOf[unit.index]!))).flat();
  const chooser = new HostChooser(packing, byStrategy, budget);
  for (let pass = 0, changed = true; changed && pass < EVENING_PASSES; pass++) {
    changed = false;
    for (const unit of loose) {
      const host = hostOf[unit.index]!;
      if (budget.isSpent) return;
      if (unit.homes.includes(host)) continue;
      packing.take(unit);
      const other = chooser.choose(unit) ?? host;
      const waitsOn = (some: number): number =>
        Number(unit.homes.length > 0 && !packing.hasRoomAtOnce(unit.demand, some));
      const better =
        unit.homes.includes(other) ||
        (waitsOn(other) - waitsOn(host) || byStrategy(packing, other) - byStrategy(packing, host)) < 0;
      packing.put(unit, better ? other : host);
      changed ||= better && other !== host;
    }
  }
}
