import type { Admission, Bar } from './admission.js';
import { loadOf } from './loads.js';
import type { Parties } from './parties.js';
import { ceilingFor, type Candidate } from './relief.js';
import type { Party, Site } from './site.js';

/** A party that cannot move: why, or else what barred it from the hosts that are cool enough. */
export interface Refusal {
  readonly party: Party;
  readonly why: string | readonly Bar[];
}

export interface Survey {
  readonly candidates: readonly Candidate[];
  readonly refusals: readonly Refusal[];
}

export interface Surveyor {
  readonly parties: Parties;
  readonly admission: Admission;
  readonly minGain: number;
}

/** Where each of a host's parties could go on its own. `targets` has the coolest first. */
export function survey(source: Site, targets: readonly Site[], { parties, admission, minGain }: Surveyor): Survey {
  const ceiling = ceilingFor(source, minGain);
  const optionsOf = (party: Party): Candidate | Refusal => {
    const fixed = parties.whyFixed(party) ?? (party.use > 0 ? undefined : 'idle');
    if (fixed !== undefined) return { party, why: fixed };
    const door = admission.doorFor(party, source);
    const open: Candidate['targets'][number][] = [];
    const bars: Bar[] = [];
    for (const site of targets) {
      if (loadOf(site) >= ceiling) break;
      const load = loadOf(site, party.use);
      if (load > ceiling) continue;
      const bar = door(site);
      if (!bar) open.push({ site, load });
      else if (!bars.includes(bar)) bars.push(bar);
    }
    if (open.length === 0) return { party, why: bars.length > 0 ? bars : 'would only shift the hotspot' };
    const unsafe = parties.whyUnsafe(party);
    return unsafe === undefined ? { party, targets: open.sort((a, b) => a.load - b.load) } : { party, why: unsafe };
  };
  const all = parties.on(source).map(optionsOf);
  return { candidates: all.filter((one) => 'targets' in one), refusals: all.filter((one) => 'why' in one) };
}
