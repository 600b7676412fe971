import { groupBy, leastBy, sumOf } from '../../collections/index.js';
import { NOWHERE, type Apart } from '../instance.js';
import type { Unit } from '../unit.js';
import type { Packing } from './packing.js';

/** A group is to have this much more room than it needs, since not all room can be used. */
const MARGIN = 1.15;
const FEW_HOSTS = 3;
/** A unit that has no other host outweighs any number that have. */
const ANCHOR = 1e9;

/**
 * Where the groups of a `separate` share many hosts, it gives each host to one group and takes the others off it. The
 * group with most VMs on a host gets it, unless another would then be short of room.
 */
export function allotHosts(packing: Packing, apart: Apart): void {
  const { units, hostOf } = packing;
  const sideOf = new Map(
    apart.vms.flatMap((vm) => (units.unitOf[vm] ? [[units.unitOf[vm], apart.sides.get(vm)!]] : [])),
  );
  const byHost = groupBy(sideOf.keys(), ({ index }) => (hostOf[index] === NOWHERE ? undefined : hostOf[index]));
  const sidesOn = new Map([...byHost].map(([host, here]) => [host, groupBy(here, (unit) => sideOf.get(unit))]));
  if ([...sidesOn.values()].filter((sides) => sides.size > 1).length < FEW_HOSTS) return;

  const members = groupBy(sideOf.keys(), (unit) => sideOf.get(unit));
  const demandOf = (some: readonly Unit[]): number[] =>
    units.instance.dimensions.map((_, d) => sumOf(some, ({ demand }) => demand[d]!));
  /** By side and dimension: the room that it has yet to be given. */
  const lacks = new Map([...members].map(([side, own]) => [side, demandOf(own).map((amount) => amount * MARGIN)]));
  const needs = new Map([...lacks].map(([side, lack]) => [side, [...lack]]));
  const lackOf = (side: number): number =>
    Math.max(...lacks.get(side)!.map((lack, d) => lack / needs.get(side)![d]! || 0));
  const give = (host: number, side: number): void => {
    const [excess, own] = [packing.excess(host), demandOf(byHost.get(host) ?? [])];
    const lack = lacks.get(side)!;
    for (const d of lack.keys()) lack[d]! -= Math.max(0, own[d]! - excess[d]!);
  };
  const weightOn = (host: number, side: number): number =>
    sumOf(sidesOn.get(host)?.get(side) ?? [], (unit) =>
      units.soleHost(unit) === undefined ? unit.homes.length : ANCHOR,
    );
  const leadOn = (host: number): number => {
    const [first = 0, second = 0] = [...sidesOn.get(host)!.keys()]
      .map((side) => weightOn(host, side))
      .sort((a, b) => b - a);
    return first - second;
  };

  const neediest = (): number => leastBy(members.keys(), (side) => -lackOf(side))!;
  for (const host of units.everyHost)
    if (!byHost.has(host) && units.slots(host) > 0 && !packing.isReserved(host)) give(host, neediest());
  const clearestFirst = [...byHost.keys()]
    .map((host) => ({ host, lead: leadOn(host) }))
    .sort((a, b) => b.lead - a.lead);
  for (const { host, lead } of clearestFirst) {
    const present = [...sidesOn.get(host)!.keys()];
    const strongest = leastBy(present, (side) => -weightOn(host, side) + 1 / (2 + Math.max(-1, lackOf(side))) / 2)!;
    const mayYield = lead < ANCHOR / 2 && lackOf(strongest) <= 0;
    const wanting = mayYield ? present.filter((side) => lackOf(side) > 0) : [];
    const owner = leastBy(wanting, (side) => -weightOn(host, side)) ?? strongest;
    give(host, owner);
    for (const unit of byHost.get(host)!)
      if (sideOf.get(unit) !== owner && units.soleHost(unit) === undefined) packing.take(unit);
  }
}
