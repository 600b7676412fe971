import { counted, quoted } from '../../diagnostics/index.js';
import { TOLERANCE } from '../../fleet/index.js';
import { append, sumOf } from '../../collections/index.js';
import type { Unit } from '../unit.js';
import type { Units } from '../units.js';
import { amountIn, namesOf, scopeAround, type Refutation } from './refutation.js';
import { describeShortage, shortageOf, tallyOf, totalOf } from './shortage.js';

/** Units, and the only hosts that they can use. */
export interface Confinement {
  readonly among: readonly Unit[];
  readonly hosts: readonly number[];
  /** What sets those VMs apart, such as " that need gpu", and those hosts. */
  readonly which?: { readonly vms: string; readonly hosts: string };
  /** Laid out as the units' own, which it stands in for. */
  readonly room?: Float64Array;
}

const FEW_NAMES = 4;

/** Too little room, in all or in pieces that are large enough, for the fleet or for VMs that are confined to some hosts. */
export function* shortagesOfRoom(units: Units): Generator<Refutation> {
  for (const { isPinned, ...confinement } of confinements(units)) {
    const argument = tooLittleRoom(units, confinement);
    if (argument) yield { ...scopeAround(units, confinement.among, confinement.hosts), argument, wantsRoom: !isPinned };
  }
}

function* confinements(units: Units): Generator<Confinement & { isPinned?: boolean }> {
  const { all, everyHost, width, room, scope, instance } = units;
  for (let d = 2; d < width - 1; d++) {
    const hosts = everyHost.filter((host) => room[host * width + d]! > 0);
    const which = { vms: ` with ${instance.dimensions[d]}`, hosts: ` with ${instance.dimensions[d]}` };
    if (hosts.length < everyHost.length)
      yield { among: all.filter(({ demand }) => demand[d]! > TOLERANCE), hosts, which };
  }
  yield { among: all, hosts: everyHost };
  const byHosts = new Map<string, { vms: readonly number[]; hosts: readonly number[] }[]>();
  for (const constraint of scope.constraints) {
    const isWide = constraint.type === 'avoid' && constraint.hosts.size * 10 >= everyHost.length;
    if (!isWide && constraint.type !== 'pin') continue;
    const hosts = isWide ? everyHost.filter((host) => !constraint.hosts.has(host)) : [...constraint.hosts];
    append(byHosts, hosts.join(), { vms: constraint.vms, hosts });
  }
  const which = { vms: '', hosts: ' that they may use' };
  for (const alike of byHosts.values()) {
    const among = [...new Set(alike.flatMap(({ vms }) => units.of(vms)))];
    if (among.length > 1) yield { among, hosts: alike[0]!.hosts, which, isPinned: true };
  }
}

export function tooLittleRoom(
  units: Units,
  { among, hosts, which, room = units.room }: Confinement,
): string | undefined {
  const { width } = units;
  const shapes = new Map<Float64Array, number>();
  for (const { demand } of among) shapes.set(demand, (shapes.get(demand) ?? 0) + 1);
  const isUsable = (host: number): boolean => room[(host + 1) * width - 1]! > 0;
  for (let d = 0; d < width; d++) {
    const sizes = tallyOf(
      shapes.keys(),
      (demand) => demand[d]!,
      (demand) => shapes.get(demand)!,
    );
    const needed = totalOf(sizes);
    if (needed === 0 || hosts.some((host) => room[host * width + d]! >= needed && isUsable(host))) continue;
    const usable = hosts.filter(isUsable);
    const shortage = shortageOf(
      sizes,
      tallyOf(usable, (host) => room[host * width + d]!),
    );
    if (!shortage) continue;
    const vms = sumOf(among, (unit) => unit.vms.length);
    const sole = usable.length === 1 ? quoted(units.instance.hosts[usable[0]!]!) : undefined;
    return describeShortage(shortage, {
      all: `${vms > FEW_NAMES ? `the ${counted(vms, 'VM')}${which?.vms ?? ''}` : namesOf(units, among)} ${vms === 1 ? 'needs' : 'need'}`,
      things: (vms === among.length ? 'VMs' : 'VMs or groups of VMs') + (which?.vms ?? ''),
      places: sole ? `${sole} has` : `the ${counted(usable.length, 'usable host')}${which?.hosts ?? ''} have`,
      place: 'host',
      format: (amount) => amountIn(units, d, amount),
    });
  }
  return undefined;
}
