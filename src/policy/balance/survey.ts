import { sumOf } from '../../collections/index.js';
import type { Admission, Bar } from './admission.js';
import { loadOf } from './loads.js';
import type { Parties } from './parties.js';
import { ceilingFor, type Candidate } from './relief.js';
import type { Party, Site, Sites } from './site.js';

/** A party that cannot move: why, or else what barred it from the hosts that are cool enough. */
export interface Refusal {
  readonly party: Party;
  readonly why: string | readonly Bar[];
}

export interface Survey {
  /** The busiest first. */
  readonly candidates: readonly Candidate[];
  readonly refusals: readonly Refusal[];
  /** They could not gain enough wherever they went, so no targets were sought. */
  readonly slight: readonly Party[];
}

interface Precedent {
  readonly party: Party;
  readonly provider: string;
  readonly bars: readonly Bar[];
}

const PRECEDENTS_KEPT = 32;
const SHIFTS = 'would only shift the hotspot';

/** Finds where each party could go on its own. Ask it about the hottest host first, and only until a VM moves. */
export class Surveyor {
  /** The coolest first. */
  readonly #targets: readonly { readonly site: Site; readonly load: number }[];
  readonly #largest: number;
  /** Parties that no host would take. They spare those like them a look at every host. */
  #precedents: readonly Precedent[] = [];

  constructor(
    private readonly sites: Sites,
    private readonly parties: Parties,
    private readonly admission: Admission,
    targets: readonly Site[],
  ) {
    this.#targets = targets.map((site) => ({ site, load: loadOf(site) })).sort((a, b) => a.load - b.load);
    this.#largest = targets.reduce((most, { capacity }) => Math.max(most, capacity), 0);
  }

  get lowestLoad(): number {
    return this.#targets[0]?.load ?? Infinity;
  }

  survey(source: Site, mostMoves: number): Survey {
    const ceiling = ceilingFor(source, this.sites.balancer.minGain);
    const candidates: Candidate[] = [];
    const refusals: Refusal[] = [];
    const loose: Party[] = [];
    for (const party of this.parties.on(source)) {
      const why = this.parties.whyFixed(party) ?? (party.use > 0 ? undefined : 'idle');
      if (why === undefined) loose.push(party);
      else refusals.push({ party, why });
    }
    loose.sort((a, b) => b.use - a.use);
    // Those that have no target drop out, so the ones before the next are the candidates.
    for (let next; (next = loose[candidates.length]);) {
      const most = sumOf(loose.slice(0, mostMoves), ({ use }) => use);
      if (loadOf(source, -most) > ceiling) break;
      const found = this.#optionsOf(next, source, ceiling);
      if ('targets' in found) candidates.push(found);
      else {
        refusals.push(found);
        loose.splice(candidates.length, 1);
      }
    }
    return { candidates, refusals, slight: loose.slice(candidates.length) };
  }

  #optionsOf(party: Party, source: Site, ceiling: number): Candidate | Refusal {
    const warmest = ceiling - (100 * party.use) / this.#largest;
    if (this.lowestLoad > warmest) return { party, why: SHIFTS };
    const { provider } = source.host;
    const precedent = this.#precedents.find((one) => one.provider === provider && this.#binds(one, party));
    if (precedent) return { party, why: precedent.bars };

    const door = this.admission.doorFor(party, source);
    const targets: Candidate['targets'][number][] = [];
    const bars: Bar[] = [];
    for (const { site, load: before } of this.#targets) {
      if (before > warmest) break;
      const load = loadOf(site, party.use);
      if (load > ceiling) continue;
      const bar = door(site);
      if (!bar) targets.push({ site, load });
      else if (!bars.includes(bar)) bars.push(bar);
    }
    if (targets.length > 0) {
      const why = this.parties.whyUnsafe(party);
      return why === undefined ? { party, targets: targets.sort((a, b) => a.load - b.load) } : { party, why };
    }
    if (bars.length === 0) return { party, why: SHIFTS };
    const fresh = { party, provider, bars };
    if (this.#binds(fresh, party)) this.#precedents = [fresh, ...this.#precedents.slice(0, PRECEDENTS_KEPT - 1)];
    return { party, why: bars };
  }

  /** Whether each host that is cool enough for the party was so for the earlier one, and is sure to bar both. */
  #binds({ party: earlier, bars }: Precedent, party: Party): boolean {
    const barsBoth = (bar: Bar): boolean => {
      if (bar === 'another provider') return true;
      if (bar === 'lack of room') return party.needs.every((need, at) => need >= (earlier.needs[at] ?? 0));
      if (typeof bar === 'string') return bar !== 'a namesake' && party.otherUse >= earlier.otherUse;
      if (bar.type === 'limit') return party.guests.length >= earlier.guests.length;
      const isFilter = bar.type === 'pin' || bar.type === 'avoid';
      return isFilter && party.guests.some(({ name }) => this.sites.book.on(name).includes(bar));
    };
    return party.use >= earlier.use && bars.every(barsBoth);
  }
}
