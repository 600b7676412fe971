import { range } from '../collections/index.js';
import { slotsOn, type Instance, type Limit } from './instance.js';

/** What every scope of an instance has in common, so that a small scope of a large fleet is cheap. */
export interface Site {
  readonly unlimitedRoom: Float64Array;
  /** The latest that was asked for, since one scope after another has the same limits. */
  limited?: { readonly limits: readonly Limit[]; readonly room: Float64Array };
  /** By dimension. */
  readonly totalRoom: Float64Array;
  readonly everyHost: readonly number[];
  /** By host: a list of it alone. */
  readonly alone: readonly (readonly number[])[];
}

const sites = new WeakMap<Float64Array, Site>();

export function siteOf({ room, hosts, dimensions }: Instance): Site {
  if (sites.has(room)) return sites.get(room)!;
  const width = dimensions.length;
  const unlimitedRoom = new Float64Array(hosts.length * (width + 1)).fill(Infinity);
  const totalRoom = new Float64Array(width);
  for (let at = 0; at < room.length; at++) {
    unlimitedRoom[at + Math.floor(at / width)] = room[at]!;
    totalRoom[at % width]! += room[at]!;
  }
  const everyHost = range(hosts.length);
  return sites.set(room, { unlimitedRoom, totalRoom, everyHost, alone: everyHost.map((host) => [host]) }).get(room)!;
}

/** By host and dimension, and last the most VMs. It is shared, and must not be changed. */
export function roomUnder(instance: Instance, limits: readonly Limit[]): Float64Array {
  const site = siteOf(instance);
  if (limits.length === 0) return site.unlimitedRoom;
  const known = site.limited;
  if (known?.limits.length === limits.length && known.limits.every((limit, at) => limit === limits[at]))
    return known.room;
  const room = site.unlimitedRoom.slice();
  for (const limit of limits) applyLimit(instance, room, limit);
  site.limited = { limits: [...limits], room };
  return room;
}

export function applyLimit(instance: Instance, room: Float64Array, limit: Limit): void {
  for (const host of limit.hosts) {
    const at = (host + 1) * (instance.dimensions.length + 1) - 1;
    room[at] = Math.min(room[at]!, slotsOn(instance, limit, host));
  }
}
