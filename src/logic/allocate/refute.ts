// What needs no search. Each check gives the reason why there is no allocation, or undefined.
import { groupBy, sumOf } from '../../collections/index.js';
import { counted, figure } from '../../diagnostics/index.js';
import { crowdedOut } from './matching.js';
import { Packing } from './packing.js';
import { totalNeed, type Problem, type Range, type Unit } from './problem.js';

type Reason = string | undefined;

const consumersOf = (units: readonly Unit[]): number[] => units.flatMap((unit) => unit.consumers);
const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

function firstReason<Item>(items: Iterable<Item>, check: (item: Item) => Reason): Reason {
  for (const item of items) {
    const reason = check(item);
    if (reason !== undefined) return reason;
  }
  return undefined;
}

export function refute(problem: Problem): Reason {
  const { request, units, ranges } = problem;
  if (units.length === 0) return undefined;
  if (request.capacities.length === 0) return `there is no provider for ${counted(request.needs.length, 'consumer')}`;
  const empty = new Packing(problem);
  const positions = Array.from({ length: request.positions }, (_, position) => position);
  // Every unit is within the range of all providers.
  const byRange = groupBy(units, ({ range }) => range).set(ranges[0]!, [...units]);
  return (
    firstReason(units, (unit) => homeless(problem, empty, unit)) ??
    firstReason(request.apart, (group) => inseparable(problem, empty, group)) ??
    firstReason(byRange, ([range, within]) =>
      firstReason(positions, (at) => overfull(problem, range, within, at) ?? tooMany(problem, range, within, at)),
    )
  );
}

function homeless({ request }: Problem, empty: Packing, unit: Unit): Reason {
  const { providers, consumers, capacities, pinned } = request;
  const allowed = unit.range.providers;
  if (allowed.some((provider) => empty.fits(unit, provider))) return undefined;
  const isGroup = unit.consumers.length > 1;
  const who = consumers.listed(unit.consumers) + (isGroup ? ', which must be together,' : '');
  if (allowed.length === 0) {
    const members = new Set(unit.consumers);
    const pins = [...new Set(pinned.filter(({ consumer }) => members.has(consumer)).map(({ provider }) => provider))];
    const why = pins.length > 1 ? ' at once' : ', which the result does not allow';
    return `${who} ${isGroup ? 'are' : 'is'} pinned to ${providers.listed(pins)}${why}`;
  }
  const needs = `${who} ${isGroup ? 'need' : 'needs'}`;
  const among = allowed.length < capacities.length ? ` that is allowed (${providers.listed(allowed)})` : '';
  for (const [position, amount] of unit.need.entries()) {
    const most = allowed.reduce((found, provider) => Math.max(found, capacities[provider]![position]!), 0);
    if (amount > most)
      return `${needs} ${figure(amount)} in position ${position + 1}, and no provider${among} has more than ${figure(most)}`;
  }
  return `${needs} [${unit.need.join(', ')}], and no provider${among} has enough in every position`;
}

function inseparable({ request, unitOf }: Problem, empty: Packing, group: readonly number[]): Reason {
  const { providers, consumers } = request;
  const byUnit = groupBy(group, (consumer) => unitOf[consumer]);
  for (const members of byUnit.values())
    if (members.length > 1) return `${consumers.listed(members)} must be both together and apart`;
  const crowd = crowdedOut([...byUnit.keys()], empty);
  if (!crowd) return undefined;
  const who = consumers.listed(crowd.units.flatMap((unit) => byUnit.get(unit)!).sort((a, b) => a - b));
  const hosts = `${counted(crowd.providers.length, 'provider')} (${providers.listed(crowd.providers)})`;
  return `${counted(crowd.units.length, 'consumer')} (${who}) must be apart, and only ${hosts} can take them`;
}

/** How a reason names the providers of a range, and says that consumers are bound to them. */
function wordsFor({ request }: Problem, range: Range): { bound: string; theyHave: string } {
  if (range.providers.length === request.capacities.length) return { bound: '', theyHave: 'the providers have' };
  const theyHave = range.providers.length === 1 ? 'that provider has' : 'those providers have';
  return { bound: ` that are bound to ${request.providers.listed(range.providers)}`, theyHave };
}

function overfull(problem: Problem, range: Range, units: readonly Unit[], position: number): Reason {
  const capacities = range.providers.map((provider) => problem.request.capacities[provider]![position]!);
  const needed = totalNeed(units, position);
  const step = units.reduce((found, { need }) => commonDivisor(need[position]!, found), 0) || 1;
  const usable = sumOf(capacities, (capacity) => capacity - (capacity % step));
  if (needed <= usable) return undefined;
  const { bound, theyHave } = wordsFor(problem, range);
  const need = `the consumers${bound} need ${figure(needed)} in position ${position + 1}`;
  const offered = sumOf(capacities, (capacity) => capacity);
  if (needed > offered) return `${need}, and ${theyHave} ${figure(offered)}`;
  return `${need}, in multiples of ${figure(step)}, and ${theyHave} room for ${figure(usable)} of that`;
}

/** For each size, looks only at the units that are at least so large. */
function tooMany(problem: Problem, range: Range, units: readonly Unit[], position: number): Reason {
  const sizes = Float64Array.from(units, ({ need }) => need[position]!)
    .sort()
    .reverse();
  const capacities = Float64Array.from(range.providers, (each) => problem.request.capacities[each]![position]!).sort();
  const sums = [0];
  let bulky = sizes.length;
  for (const [index, size] of sizes.entries()) {
    sums.push(sums[index]! + size);
    if (size === 0 || size === sizes[index + 1]) continue;
    while (bulky > 0 && sizes[bulky - 1]! + size <= capacities.at(-1)!) bulky--;
    // These leave no room for another such unit, even on the largest provider. The rest add up to `volume`.
    const loners = Math.min(bulky, index + 1);
    const volume = sums[index + 1]! - sums[loners]!;
    problem.meter.count(capacities.length);
    let [places, room] = [0, 0];
    // At best, the loners take the smallest providers that can hold such a unit.
    let taken = 0;
    for (const capacity of capacities) {
      if (capacity < size) continue;
      if (taken < loners) taken++;
      else {
        places += (capacity - (capacity % size)) / size;
        room += capacity;
      }
    }
    if (index < taken + places && volume <= room) continue;
    const { bound, theyHave } = wordsFor(problem, range);
    const large = units.filter(({ need }) => need[position]! >= size);
    const noun = consumersOf(large).length > large.length ? 'consumers or groups of them' : 'consumers';
    const need = `${figure(large.length)} ${noun}${bound} need ${figure(size)} or more each in position ${position + 1}`;
    if (index >= taken + places) return `${need}, and ${theyHave} room for at most ${figure(taken + places)} of them`;
    return `${need}, ${figure(sums[index + 1]!)} in all, and ${theyHave} room for at most ${figure(sums[loners]! + room)} of that`;
  }
  return undefined;
}
