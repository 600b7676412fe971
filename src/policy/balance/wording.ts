import { groupBy } from '../../collections/index.js';
import { counted, listed } from '../../diagnostics/index.js';
import type { Balancer } from '../../fleet/index.js';
import { loadOf, tenths, type HostLoad } from './loads.js';
import type { Party } from './site.js';
import type { Refusal, Survey } from './survey.js';

const FEW = { most: 3 };
const REASONS_SHOWN = 5;

export const percent = (load: number): string => `${tenths(load)}%`;
export const points = (gain: number): string => counted(tenths(gain), 'point');

/** A host that no moves were found for. */
export interface Impasse extends Survey {
  readonly source: HostLoad;
  readonly mostMoves: number;
  readonly gaveUp: boolean;
}

const namesOf = (parties: readonly Party[]): string =>
  listed(
    parties.map(({ guests }) => guests.map(({ name }) => name).join('+')),
    FEW,
  );

function describeRefusal({ why }: Refusal): string {
  if (typeof why === 'string') return why;
  const bars = why.map((bar) => (typeof bar === 'string' ? bar : `rule ${bar.name}`));
  return `kept from cooler hosts by ${listed(bars, FEW)}`;
}

export function describeImpasse(impasse: Impasse, otherHosts: number, { resource, minGain }: Balancer): string {
  const { source, candidates, refusals, slight, mostMoves, gaveUp } = impasse;
  const loose = [...candidates.map(({ party }) => party), ...slight];
  const tooLittle = gaveUp ? 'too many combinations to try' : `too little gain in ${counted(mostMoves, 'move')}`;
  const reasons = [
    ...(loose.length > 0 ? [`${namesOf(loose)}: ${tooLittle}`] : []),
    ...[...groupBy(refusals, describeRefusal)].map(
      ([why, alike]) => `${namesOf(alike.map(({ party }) => party))}: ${why}`,
    ),
  ];
  const shown = reasons.length > REASONS_SHOWN ? [...reasons.slice(0, REASONS_SHOWN), '…'] : reasons;
  return (
    `${source.host.name} is at ${percent(loadOf(source))} ${resource}, and no move gains ` +
    `${minGain > 0 ? points(minGain) : 'anything'} (${shown.join('; ') || "it has none of the fleet's VMs"})` +
    (otherHosts > 0 ? `; nor can ${counted(otherHosts, 'other host')} be relieved` : '')
  );
}
