import { groupBy, sumOf } from '../../collections/index.js';
import { NOWHERE, type Apart } from '../instance.js';
import { HostCounter } from '../proof/parties.js';
import { sumDisjoint, type Survey } from './violations.js';

/**
 * Isolated VMs need hosts of their own. Each host that they get costs its other VMs, and saves the moves of those of them
 * that are on it already.
 */
export function boundWithIsolation(survey: Survey): number {
  const { units, standing, residents, forced, ofHosts, ofRules } = survey;
  const { instance } = units;
  const members = new Set<number>();
  const restless = units.scope.constraints.filter((constraint): constraint is Apart => {
    if (constraint.type !== 'apart' || !constraint.exclusive || isSettled(survey, constraint)) return false;
    if (constraint.vms.some((vm) => members.has(vm) || (standing.hostOf[vm] !== NOWHERE && !standing.mayLeave[vm])))
      return false;
    for (const vm of constraint.vms) members.add(vm);
    return true;
  });
  if (restless.length === 0) return 0;

  const counted = new Set(members);
  let bound =
    sumDisjoint(instance, forced).migrations + sumDisjoint(instance, [...ofHosts, ...ofRules], counted).migrations;
  const priceOf = (host: number): number =>
    sumOf(residents.get(host) ?? [], (vm) => (counted.has(vm) ? 0 : standing.mayLeave[vm] ? 1 : Infinity));
  const counter = new HostCounter(units);
  const usable = counter.usable.filter((host) => instance.foreign[host] === 0);

  // For each further host that a rule needs: what it costs to take one that has some of its VMs.
  const ownPrices: number[] = [];
  for (const { vms } of restless) {
    const byHost = groupBy(vms, (vm) => (standing.hostOf[vm] === NOWHERE ? undefined : standing.hostOf[vm]));
    const net = [...byHost].map(([host, there]) => priceOf(host) - there.length).sort((a, b) => a - b || 0);
    bound += sumOf(byHost.values(), (there) => there.length) + sumOf(net, (price) => Math.min(0, price));
    const needed = counter.hostsFor([...new Set(units.of(vms))]);
    for (let at = 0; at < needed; at++) if (!(net[at]! < 0)) ownPrices.push(net[at] ?? Infinity);
  }
  const prices = Float64Array.from(usable, priceOf).sort();
  const dearestFirst = Float64Array.from(ownPrices).sort().reverse();
  bound += sumOf(dearestFirst.keys(), (at) => Math.min(dearestFirst[at]!, prices[at] ?? Infinity));
  return bound < Infinity ? bound : 0;
}

function isSettled({ standing: { hostOf }, residents }: Survey, { vms, sides }: Apart): boolean {
  const hosts = new Set(vms.map((vm) => hostOf[vm]!));
  return !hosts.has(NOWHERE) && [...hosts].every((host) => residents.get(host)!.every((vm) => sides.has(vm)));
}
