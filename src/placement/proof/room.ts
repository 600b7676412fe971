import { counted, quoted } from '../../diagnostics/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { append, groupBy, sumOf } from '../../collections/index.js';
import { isolationOf, type Unit } from '../unit.js';
import type { Units } from '../units.js';
import { amountIn, namesOf, scopeAround, type Refutation } from './refutation.js';
import { shortageOf, tallyOf, totalOf, type Shortage } from './shortage.js';

/** Too little room, in all or in pieces that are large enough, for the fleet or for VMs that are confined to some hosts. */
export function* shortagesOfRoom(units: Units): Generator<Refutation> {
  for (const [among, hosts] of confinedSets(units)) {
    const argument = tooLittleRoom(units, among, hosts);
    if (argument) yield { ...scopeAround(units, among, hosts), argument, wantsRoom: true };
  }
  const argument = tooLittleBesideIsolated(units);
  if (argument) yield { ...units.scope, argument, wantsRoom: true };
}

/** Units, each set with the only hosts that it can use. */
function* confinedSets(units: Units): Generator<[readonly Unit[], readonly number[]]> {
  const { all, everyHost, width, room, scope } = units;
  yield [all, everyHost];
  for (let d = 2; d < width - 1; d++) {
    const equipped = everyHost.filter((host) => room[host * width + d]! > 0);
    if (equipped.length < everyHost.length) yield [all.filter((unit) => unit.demand[d]! > TOLERANCE), equipped];
  }
  const byHosts = new Map<string, { vms: readonly number[]; hosts: readonly number[] }[]>();
  for (const constraint of scope.constraints) {
    const isWide = constraint.type === 'avoid' && constraint.hosts.size * 10 >= everyHost.length;
    if (!isWide && constraint.type !== 'pin') continue;
    const hosts = isWide ? everyHost.filter((host) => !constraint.hosts.has(host)) : [...constraint.hosts];
    append(byHosts, hosts.join(), { vms: constraint.vms, hosts });
  }
  for (const alike of byHosts.values()) {
    const among = new Set(alike.flatMap(({ vms }) => units.of(vms)));
    if (among.size > 1) yield [[...among], alike[0]!.hosts];
  }
}

/** `room` is laid out as the units' own is. */
export function tooLittleRoom(
  units: Units,
  among: readonly Unit[],
  hosts: readonly number[],
  room = units.room,
): string | undefined {
  const { width } = units;
  const shapes = new Map<Float64Array, number>();
  for (const { demand } of among) shapes.set(demand, (shapes.get(demand) ?? 0) + 1);
  const isUsable = (host: number): boolean => room[(host + 1) * width - 1]! > 0;
  for (let d = 0; d < width; d++) {
    const [sizes, rooms] = [new Map<number, number>(), new Map<number, number>()];
    for (const [demand, count] of shapes) sizes.set(demand[d]!, (sizes.get(demand[d]!) ?? 0) + count);
    const needs = tallyOf(sizes);
    const needed = totalOf(needs);
    if (needed === 0 || hosts.some((host) => room[host * width + d]! >= needed && isUsable(host))) continue;
    const usable = hosts.filter(isUsable);
    for (const host of usable) rooms.set(room[host * width + d]!, (rooms.get(room[host * width + d]!) ?? 0) + 1);
    const shortage = shortageOf(needs, tallyOf(rooms));
    if (!shortage) continue;
    const words = describe(shortage, units, among, usable, (amount) => amountIn(units, d, amount));
    if (shortage.kind === 'total') return words;
    return `${words}; the ${amountIn(units, d, totalOf(tallyOf(rooms)))} that there is in all is too scattered`;
  }
  return undefined;
}

function describe(
  shortage: Shortage,
  units: Units,
  among: readonly Unit[],
  usable: readonly number[],
  format: (amount: number) => string,
): string {
  const vms = sumOf(among, (unit) => unit.vms.length);
  const things = vms === among.length ? 'VMs' : 'VMs or groups of VMs';
  const hostsHave =
    usable.length === 1
      ? `${quoted(units.instance.hosts[usable[0]!]!)} has`
      : `the ${counted(usable.length, 'usable host')} have`;
  const { needed, there } = shortage;
  if (shortage.kind === 'total') {
    const who = vms > 4 ? `the ${counted(vms, 'VM')}` : namesOf(units, among);
    return `${who} ${vms === 1 ? 'needs' : 'need'} ${format(needed)}, and ${hostsHave} room for ${format(there)}`;
  }
  const size = format(shortage.size);
  if (shortage.kind === 'pieces') {
    const need =
      shortage.things > there
        ? `${shortage.things} ${things} need at least ${size} each`
        : `the ${things} of at least ${size} need ${needed} pieces of that size`;
    return `${need}, and ${hostsHave} room for only ${there} of that size`;
  }
  const need = `${things} of at least ${size} need ${format(needed)}`;
  if (shortage.giants === 0) return `the ${need}, and the hosts with so much have room for ${format(there)}`;
  const giants =
    shortage.giants === 1 ? 'the largest VM leaves' : `the ${shortage.giants} largest ${things} each leave`;
  return `${giants} less than ${size} of a host, the other ${need}, and the other hosts have room for ${format(there)}`;
}

/** The fewest hosts that could hold each isolated group, for hosts of which `largest` is the most room in each dimension. */
export function hostsFor(group: readonly Unit[], largest: readonly number[]): number {
  const needs = largest.map((room, d) =>
    Math.ceil(sumOf(group, (unit) => unit.demand[d]!) / (room + 1e-6) - TOLERANCE),
  );
  return Math.max(1, ...needs);
}

/** Isolated VMs take whole hosts, at the least the smallest ones. */
function tooLittleBesideIsolated(units: Units): string | undefined {
  const { instance, width, room } = units;
  const groups = [...groupBy(units.all, isolationOf).values()];
  if (groups.length === 0) return undefined;
  const usable = units.everyHost.filter((host) => units.slots(host) > 0);
  const rooms = instance.dimensions.map((_, d) => Float64Array.from(usable, (host) => room[host * width + d]!).sort());
  const largest = rooms.map((sorted) => sorted.at(-1) ?? 0);
  const taken = sumOf(groups, (group) => hostsFor(group, largest));
  const others = units.all.filter((unit) => !isolationOf(unit));
  const takes = `isolation takes at least ${counted(taken, 'host')} of the ${usable.length} that are usable`;
  if (taken + Math.min(1, others.length) > usable.length) return `${takes}, which leaves too few`;
  for (const d of instance.dimensions.keys()) {
    const needed = sumOf(others, (unit) => unit.demand[d]!);
    const there = sumOf(rooms[d]!.subarray(taken), (amount) => amount);
    if (needed > there * (1 + TOLERANCE) + TOLERANCE * usable.length)
      return `${takes}; the other VMs need ${amountIn(units, d, needed)}, and the rest have room for ${amountIn(units, d, there)}`;
  }
  return undefined;
}
