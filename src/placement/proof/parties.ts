// VMs that may share no host each need hosts of their own.
import { counted, listed } from '../../diagnostics/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { groupBy, sumOf } from '../../collections/index.js';
import { isolationOf, type Unit } from '../unit.js';
import type { Units } from '../units.js';
import { ruleName, scopeAround, type Refutation } from './refutation.js';
import { tooLittleRoom } from './room.js';
import { piecesIn } from './shortage.js';

/** Counts the fewest hosts that could hold some units. */
export class HostCounter {
  readonly usable: readonly number[];
  /** By dimension: the rooms of the usable hosts, the largest first. */
  readonly rooms: readonly Float64Array[];

  constructor(units: Units) {
    const { width, room } = units;
    this.usable = units.usableHosts();
    this.rooms = Array.from({ length: width }, (_, d) =>
      Float64Array.from(this.usable, (host) => room[host * width + d]!)
        .sort()
        .reverse(),
    );
  }

  hostsFor(party: readonly Unit[]): number {
    let most = Math.min(1, party.length);
    this.rooms.forEach((rooms, d) => {
      const smallest = party.reduce((least, { demand }) => Math.min(least, demand[d]!), Infinity);
      let amount = sumOf(party, ({ demand }) => demand[d]!) * (1 - TOLERANCE);
      let [count, hosts] = [smallest > 0 ? party.length : 0, 0];
      for (; (amount > TOLERANCE || count > 0) && hosts < rooms.length; hosts++) {
        amount -= rooms[hosts]! + TOLERANCE;
        count -= piecesIn(rooms[hosts]!, smallest);
      }
      most = Math.max(most, hosts);
    });
    for (const [{ constraint }, named] of groupBy(
      party.flatMap((unit) => unit.spreads),
      (spread) => spread,
    ))
      most = Math.max(most, Math.ceil(named.length / constraint.max));
    return most;
  }
}

export function* partiesWithTooFewHosts(units: Units): Generator<Refutation> {
  const aparts = units.scope.constraints.filter((constraint) => constraint.type === 'apart');
  if (aparts.length === 0) return;
  const counter = new HostCounter(units);
  for (const apart of aparts) {
    if (apart.exclusive || apart.vms.length <= counter.usable.length) continue;
    const sides = groupBy(apart.vms, (vm) => (units.unitOf[vm] ? apart.sides.get(vm) : undefined));
    const needs = [...sides.values()].map((vms) => counter.hostsFor([...new Set(units.of(vms))]));
    const total = sumOf(needs, (need) => need);
    if (total <= counter.usable.length) continue;
    const each = `the groups of ${ruleName(apart)} need ${listed(needs.map(String))} hosts of their own`;
    const argument = `${each}, which makes ${total}, and only ${counter.usable.length} are usable`;
    yield { ...scopeAround(units, units.of(apart.vms)), argument, wantsRoom: true };
  }
  const argument = tooLittleBesideIsolated(units, counter);
  if (argument) yield { ...units.scope, argument, wantsRoom: true };
}

/** Isolated VMs take whole hosts, at the least the smallest ones. */
function tooLittleBesideIsolated(units: Units, counter: HostCounter): string | undefined {
  const { usable, rooms } = counter;
  const taken = sumOf(groupBy(units.all, isolationOf).values(), (party) => counter.hostsFor(party));
  if (taken === 0) return undefined;
  const takes = `isolation takes at least ${counted(taken, 'host')}`;
  if (taken > usable.length) return `${takes}, and only ${usable.length} ${usable.length === 1 ? 'is' : 'are'} usable`;

  const among = units.all.filter((unit) => !isolationOf(unit));
  const lead = `${takes} of the ${usable.length} that are usable`;
  const left = usable.length - taken;
  const room = new Float64Array(left * units.width).map(
    (_, at) => rooms[at % units.width]![Math.floor(at / units.width)]!,
  );
  const which = { vms: ' that are not isolated', hosts: ' that are left' };
  const shortage = left > 1 && tooLittleRoom(units, { among, hosts: units.everyHost.slice(0, left), room, which });
  if (shortage) return `${lead}; ${shortage}`;
  const needed = counter.hostsFor(among);
  return needed > left ? `${lead}, and the other VMs need at least ${needed} more` : undefined;
}
