// Proofs of impossibility that need no search.
import { counted, listed, quoted } from '../../diagnostics/index.js';
import { formatAmount, TOLERANCE } from '../../fleet/index.js';
import { groupBy, sumOf } from '../../collections/index.js';
import { admits, NOWHERE, type Constraint, type Scope, type Spread } from '../instance.js';
import { innerClash, type Unit } from '../unit.js';
import type { Units } from '../units.js';

/** A scope that has no placement. */
export interface Refutation extends Scope {
  /** With figures, where counting is the proof. */
  readonly argument?: string | undefined;
  /** Larger or further hosts would help. */
  readonly wantsRoom?: boolean | undefined;
  /** The round of search that it took, where a search of relations is the proof. */
  readonly round?: number;
}

const SIZES_TRIED = 32;

export function* refuteByCounting(units: Units): Generator<Refutation> {
  const { constraints } = units.scope;
  const limits = constraints.filter((constraint) => constraint.type === 'limit');
  const refutation = (among: readonly Unit[], argument: string, wantsRoom: boolean): Refutation => ({
    vms: among.flatMap((unit) => unit.vms),
    constraints: [...new Set([...limits, ...among.flatMap((unit) => unit.constraints)])],
    argument,
    wantsRoom,
  });

  let homeless = false;
  for (const unit of units.all) {
    const clash = innerClash(unit);
    if (!clash && units.soleHost(unit) !== NOWHERE) continue;
    homeless = true;
    if (clash) yield refutation([unit], `${namesOf(units, [unit])} must share a host, and must not`, false);
    else yield refutation([unit], ...whyNoHost(units, unit));
  }
  if (homeless) return;

  for (const constraint of constraints) {
    if (constraint.type !== 'spread' || constraint.vms.length <= constraint.max) continue;
    const argument = tooFewDomains(units, constraint);
    if (argument) yield refutation(unitsOf(units, constraint), argument, true);
  }
  const crowdedOut = tooLittleBesideIsolated(units);
  if (crowdedOut) yield refutation(units.all, crowdedOut, true);
  for (const [among, hosts] of confinedSets(units)) {
    const argument = tooLittleRoom(units, among, hosts);
    if (argument) yield refutation(among, argument, true);
  }
}

export function firstRefutation(units: Units): Refutation | undefined {
  for (const refutation of refuteByCounting(units)) return refutation;
  return undefined;
}

function unitsOf(units: Units, constraint: Constraint): Unit[] {
  return [...groupBy(constraint.vms, (vm) => units.unitOf[vm]).keys()];
}

function namesOf({ instance }: Units, among: readonly Unit[]): string {
  return listed(among.flatMap((unit) => unit.vms.map((vm) => quoted(instance.vms[vm]!))));
}

function whyNoHost(units: Units, unit: Unit): [argument: string, wantsRoom: boolean] {
  const { instance, width, room } = units;
  const names = namesOf(units, [unit]);
  const needs = unit.vms.length > 1 ? 'together need' : 'needs';
  const open = [...instance.hosts.keys()].filter(
    (host) =>
      units.slots(host) >= unit.vms.length &&
      unit.constraints.every((constraint) => admits(instance, constraint, host)),
  );
  if (instance.hosts.length === 0) return [`there is no host for ${names}`, true];
  if (open.length === 0) return [`no host is left for ${names}`, false];
  const where = open.length === instance.hosts.length ? 'host' : 'allowed host';
  for (const [d, dimension] of instance.dimensions.entries()) {
    const most = open.reduce((largest, host) => Math.max(largest, room[host * width + d]!), 0);
    if (unit.demand[d]! <= most + TOLERANCE) continue;
    if (most === 0)
      return [`${names} ${needs} ${formatAmount(dimension, unit.demand[d]!)}, and no ${where} has any`, true];
    const holder = open.length === 1 ? `${quoted(instance.hosts[open[0]!]!)} has` : `no ${where} has`;
    const has = `${holder} room for ${open.length === 1 ? 'only' : 'more than'} ${formatAmount(dimension, most)}`;
    return [`${names} ${needs} ${formatAmount(dimension, unit.demand[d]!)}, and ${has}`, true];
  }
  const size = listed(instance.dimensions.map((dimension, d) => formatAmount(dimension, unit.demand[d]!)));
  return [`${names} ${needs} ${size}, and no ${where} has room for all of that`, true];
}

function tooFewDomains(units: Units, spread: Spread): string | undefined {
  const members = spread.vms.filter((vm) => units.unitOf[vm]).length;
  const needed = Math.ceil(members / spread.max);
  const usable = new Set<number>();
  for (const unit of unitsOf(units, spread))
    for (const host of units.candidates(unit)) {
      if (usable.size >= needed) return undefined;
      if (!usable.has(spread.domains.of[host]!) && units.allows(unit, host)) usable.add(spread.domains.of[host]!);
    }
  if (usable.size >= needed) return undefined;
  const { label } = spread.domains;
  const rule = spread.cause.kind === 'rule' ? quoted(spread.cause.rule) : 'a spread';
  const one = usable.size === 1;
  return label === undefined
    ? `${rule} needs ${needed} hosts for its ${members} VMs, and only ${usable.size} ${one ? 'is' : 'are'} usable`
    : `${rule} needs ${needed} values of ${quoted(label)} for its ${members} VMs, ` +
        `and only ${usable.size} ${one ? 'has' : 'have'} a usable host`;
}

/** Isolated VMs take whole hosts, at the least the smallest ones. */
function tooLittleBesideIsolated(units: Units): string | undefined {
  const { instance, width, room } = units;
  const isolatedBy = (unit: Unit): Constraint | undefined => unit.aparts.find((apart) => apart.exclusive);
  const groups = [...groupBy(units.all, isolatedBy).values()];
  if (groups.length === 0) return undefined;
  const usable = [...instance.hosts.keys()].filter((host) => units.slots(host) > 0);
  const rooms = instance.dimensions.map((_, d) => Float64Array.from(usable, (host) => room[host * width + d]!).sort());
  const demandOf = (among: readonly Unit[], d: number): number => sumOf(among, (unit) => unit.demand[d]!);
  const hostsFor = (group: readonly Unit[]): number =>
    Math.max(1, ...rooms.map((sorted, d) => Math.ceil(demandOf(group, d) / (sorted.at(-1)! + 1e-6))));
  const taken = sumOf(groups, hostsFor);
  const others = units.all.filter((unit) => !isolatedBy(unit));
  const takes = `isolation takes at least ${counted(taken, 'host')} of the ${usable.length} that are usable`;
  if (taken + Math.min(1, others.length) > usable.length) return `${takes}, which leaves too few`;
  for (const [d, dimension] of instance.dimensions.entries()) {
    const [needed, there] = [demandOf(others, d), sumOf(rooms[d]!.subarray(taken), (amount) => amount)];
    if (needed > there * (1 + TOLERANCE) + TOLERANCE * usable.length)
      return `${takes}; the other VMs need ${formatAmount(dimension, needed)}, and the rest have room for ${formatAmount(dimension, there)}`;
  }
  return undefined;
}

/** Units, each set with the only hosts that it can use. */
function* confinedSets(units: Units): Generator<[readonly Unit[], readonly number[]]> {
  yield [units.all, [...units.instance.hosts.keys()]];
  for (const [host, among] of groupBy(units.all, (unit) => units.soleHost(unit))) yield [among, [host]];
  for (const constraint of units.scope.constraints)
    if (constraint.type === 'pin' && constraint.vms.length > 1)
      yield [unitsOf(units, constraint), [...constraint.hosts]];
}

function tooLittleRoom(units: Units, among: readonly Unit[], hosts: readonly number[]): string | undefined {
  const { instance, width, room } = units;
  const usable = hosts.filter((host) => units.slots(host) > 0);
  const vms = sumOf(among, (unit) => unit.vms.length);
  const who = (): string => (vms > 4 ? `the ${counted(vms, 'VM')}` : namesOf(units, among));
  const where = (): string =>
    usable.length === 1
      ? `${quoted(instance.hosts[usable[0]!]!)} has`
      : `the ${counted(usable.length, 'usable host')} have`;
  for (let d = 0; d < width; d++) {
    const dimension = instance.dimensions[d];
    const format = (amount: number): string => (dimension ? formatAmount(dimension, amount) : counted(amount, 'place'));
    const rooms = usable.map((host) => room[host * width + d]!);
    const sizes = Float64Array.from(among, (unit) => unit.demand[d]!)
      .sort()
      .reverse();
    const [needed, there] = [sumOf(sizes, (size) => size), sumOf(rooms, (amount) => amount)];
    if (needed > there * (1 + TOLERANCE) + TOLERANCE * hosts.length)
      return `${who()} need ${format(needed)}, and ${where()} room for ${format(there)}`;

    // Room that is enough in total may still be in pieces too small.
    for (let i = 0, tried = 0; i < sizes.length && sizes[i]! > 0 && tried < SIZES_TRIED; i++) {
      const size = sizes[i]!;
      if (sizes[i + 1] === size) continue;
      tried++;
      const places = sumOf(rooms, (amount) => Math.floor((amount + 2 * TOLERANCE) / size));
      const things = vms === among.length ? 'VMs' : 'VMs or groups of VMs';
      if (i + 1 > places)
        return `${i + 1} ${things} need at least ${format(size)} each, and ${where()} room for only ${places} of that size`;
    }
  }
  return undefined;
}
