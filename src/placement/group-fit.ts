import { TOLERANCE } from '../fleet/index.js';
import { append } from '../collections/index.js';
import type { Group, SpreadTie, Unit } from './unit.js';
import type { Units } from './units.js';

/** Why a domain could not hold a group even if it were empty. */
export type Misfit =
  | { readonly kind: 'member'; readonly unit: Unit }
  | { readonly kind: 'room'; readonly dimension: number; readonly needed: number; readonly there: number }
  | { readonly kind: 'spread'; readonly spread: SpreadTie; readonly needed: number; readonly there: number };

export function misfitOf(units: Units, { members, domains }: Group, domain: number): Misfit | undefined {
  const hosts = domains.hosts[domain]!;
  const named = new Map<SpreadTie, Unit[]>();
  for (let at = 0; at < members.length; at++) {
    const unit = members[at]!;
    const home = unit.homes[0];
    const mayStay = home !== undefined && domains.of[home] === domain && units.allowsAlone(unit, home);
    if (!mayStay && !hasHostAmong(units, unit, hosts)) return { kind: 'member', unit };
    for (let each = 0; each < unit.spreads.length; each++) append(named, unit.spreads[each]!, unit);
  }
  let misfit = lackOfRoom(units, members, hosts);
  named.forEach((own, spread) => (misfit ??= lackOfDomains(units, spread, own, hosts)));
  return misfit;
}

function hasHostAmong(units: Units, unit: Unit, hosts: readonly number[]): boolean {
  for (let at = 0; at < hosts.length; at++) if (units.allowsAlone(unit, hosts[at]!)) return true;
  return false;
}

function lackOfRoom(units: Units, members: readonly Unit[], hosts: readonly number[]): Misfit | undefined {
  const { width, room } = units;
  for (let dimension = 0; dimension < width; dimension++) {
    let needed = 0;
    for (let at = 0; at < members.length; at++) needed += members[at]!.demand[dimension]!;
    let there = 0;
    for (let at = 0; at < hosts.length && there < needed; at++)
      if (units.slots(hosts[at]!) > 0) there += room[hosts[at]! * width + dimension]!;
    if (needed > there + TOLERANCE * (hosts.length + needed)) return { kind: 'room', dimension, needed, there };
  }
  return undefined;
}

function lackOfDomains(
  units: Units,
  spread: SpreadTie,
  own: readonly Unit[],
  hosts: readonly number[],
): Misfit | undefined {
  const needed = Math.ceil(own.length / spread.constraint.max);
  const seen = spread.domains.label === undefined ? undefined : new Set<number>();
  let there = 0;
  for (let at = 0; at < hosts.length && there < needed; at++) {
    const host = hosts[at]!;
    if (seen?.has(spread.domains.of[host]!)) continue;
    let user = 0;
    while (user < own.length && !units.allowsAlone(own[user]!, host)) user++;
    if (user === own.length) continue;
    seen?.add(spread.domains.of[host]!);
    there++;
  }
  return there < needed ? { kind: 'spread', spread, needed, there } : undefined;
}
