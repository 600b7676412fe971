import { TOLERANCE } from '../../fleet/index.js';
import { sumOf } from '../../collections/index.js';
import { NOWHERE } from '../instance.js';
import { Packing } from '../search/packing.js';
import type { Unit } from '../unit.js';
import type { Units } from '../units.js';
import { amountIn, namesOf, scopeAround, type Refutation } from './refutation.js';
import { tooLittleRoom } from './room.js';

const BESIDE = 'beside the VMs that have no other host';

/** Units that have one allowed host are as good as there. What they leave may be too little for another. */
export function* crowdedOutByFixed(units: Units): Generator<Refutation> {
  const fixed = units.all.filter((unit) => (units.soleHost(unit) ?? NOWHERE) !== NOWHERE);
  if (fixed.length === 0) return;
  const packing = new Packing(units);
  let found = false;
  for (const unit of fixed) {
    const host = units.soleHost(unit)!;
    if (packing.accepts(unit, host)) packing.put(unit, host);
    else {
      found = true;
      yield crowdedOut(packing, unit, [host]);
    }
  }

  const others = units.all.filter((unit) => units.soleHost(unit) === undefined);
  // The host that took one unit is likely to take the next.
  let last = 0;
  const plainSizes = new Set<Float64Array>();
  for (const unit of found ? [] : others) {
    const accepts = (host: number): boolean => packing.accepts(unit, host) && (last = host) >= 0;
    if (unit.constraints.length === 0 && plainSizes.has(unit.demand)) continue;
    if (unit.constraints.length === 0) plainSizes.add(unit.demand);
    if (unit.homes.some(accepts) || accepts(last) || packing.candidates(unit).some(accepts)) continue;
    found = true;
    yield crowdedOut(
      packing,
      unit,
      units.candidates(unit).filter((host) => units.allows(unit, host)),
    );
  }
  if (found) return;

  const left = units.room.map((room, at) => room - packing.load[at]!);
  const argument = tooLittleRoom(units, { among: others, hosts: units.everyHost, room: left });
  if (argument) yield { ...units.scope, argument: `${BESIDE}, ${argument}`, wantsRoom: true };
}

function crowdedOut(packing: Packing, unit: Unit, hosts: readonly number[]): Refutation {
  const { units, load, residents } = packing;
  const isFull = (host: number): boolean => !packing.hasRoom(unit.demand, host);
  const inTheWay = hosts.flatMap((host) => (isFull(host) ? residents[host]! : packing.opponents(unit, host, () => 1)));
  const among = [unit, ...new Set(inTheWay)];
  const scope = scopeAround(units, among);
  if (!hosts.every(isFull))
    return {
      ...scope,
      argument: `the rules leave ${namesOf(units, [unit])} no host, given where ${namesOf(units, inTheWay)} must be`,
      wantsRoom: false,
    };
  if (hosts.length === 1) return { ...scope, argument: tooLittleRoom(units, { among, hosts }), wantsRoom: false };

  const needs = `${namesOf(units, [unit])} ${unit.vms.length > 1 ? 'together need' : 'needs'}`;
  for (let d = 0; d < units.width; d++) {
    const free = hosts.map((host) => units.room[host * units.width + d]! - load[host * units.width + d]!);
    const [most, total] = [free.reduce((a, b) => Math.max(a, b)), sumOf(free, (amount) => amount)];
    if (unit.demand[d]! <= most + TOLERANCE) continue;
    const has = `no host has more than ${amountIn(units, d, most)} free, of ${amountIn(units, d, total)} in all`;
    return {
      ...scope,
      argument: `${needs} ${amountIn(units, d, unit.demand[d]!)}, and ${BESIDE}, ${has}`,
      wantsRoom: true,
    };
  }
  return { ...scope, argument: `${needs} more than any host has free ${BESIDE}`, wantsRoom: true };
}
