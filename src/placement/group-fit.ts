import { TOLERANCE } from '../fleet/index.js';
import { sumOf } from '../collections/index.js';
import type { Group, SpreadTie, Unit } from './unit.js';
import type { Units } from './units.js';

/** Why a domain could not hold a group even if it were empty. */
export type Misfit =
  | { readonly kind: 'member'; readonly unit: Unit }
  | { readonly kind: 'room'; readonly dimension: number; readonly needed: number; readonly there: number }
  | { readonly kind: 'spread'; readonly spread: SpreadTie; readonly needed: number; readonly there: number };

export function misfitOf(units: Units, { members, domains }: Group, domain: number): Misfit | undefined {
  const hosts = domains.hosts[domain]!;
  const named = new Map<SpreadTie, number>();
  for (const unit of members) {
    const home = unit.homes[0];
    const mayStay = home !== undefined && domains.of[home] === domain && units.allowsAlone(unit, home);
    if (!mayStay && !hosts.some((host) => units.allowsAlone(unit, host))) return { kind: 'member', unit };
    for (const spread of unit.spreads) named.set(spread, (named.get(spread) ?? 0) + 1);
  }

  const { width, room } = units;
  for (let dimension = 0; dimension < width; dimension++) {
    const needed = sumOf(members, (unit) => unit.demand[dimension]!);
    const slack = TOLERANCE * (hosts.length + needed);
    let there = 0;
    for (let at = 0; at < hosts.length && there < needed; at++)
      if (units.slots(hosts[at]!) > 0) there += room[hosts[at]! * width + dimension]!;
    if (needed > there + slack) return { kind: 'room', dimension, needed, there };
  }

  for (const [spread, count] of named) {
    const needed = Math.ceil(count / spread.constraint.max);
    const mayUse = (host: number): boolean =>
      members.some((unit) => unit.spreads.includes(spread) && units.allowsAlone(unit, host));
    const usable = new Set<number>();
    for (let at = 0; at < hosts.length && usable.size < needed; at++) {
      const inner = spread.domains.of[hosts[at]!]!;
      if (!usable.has(inner) && mayUse(hosts[at]!)) usable.add(inner);
    }
    if (usable.size < needed) return { kind: 'spread', spread, needed, there: usable.size };
  }
  return undefined;
}
