// The fewest moves off one host that gain enough.
import { sumOf } from '../../collections/index.js';
import type { Admission } from './admission.js';
import { HAIR, loadOf } from './loads.js';
import type { Party, Site, Sites } from './site.js';

/** For one host: the sets of VMs, and the targets for them, that are tried. */
const TRIES = 10_000;

export interface Candidate {
  readonly party: Party;
  /** Those that could take it if nothing else moved, by the load that they would then have. */
  readonly targets: readonly { readonly site: Site; readonly load: number }[];
}

export interface Relief {
  readonly moves: readonly { readonly party: Party; readonly to: Site }[];
  /** The host's load before, less the highest load after among it and its targets. */
  readonly gain: number;
  readonly memory: number;
}

/** The highest load that a host and its targets may be left with. Even with no `minGain`, there must be some. */
export function ceilingFor(source: Site, minGain: number): number {
  return loadOf(source) - Math.max(minGain - HAIR, HAIR);
}

/** Samples are noisy, so a fraction of a point is no reason to move more memory. */
function isBetter(gain: number, memory: number, than: Relief | undefined): boolean {
  if (!than) return true;
  const lead = Math.round(gain + HAIR) - Math.round(than.gain + HAIR) || than.memory - memory;
  return lead === 0 ? gain > than.gain + HAIR : lead > 0;
}

export class ReliefSearch {
  readonly #before: number;
  readonly #ceiling: number;
  #triesLeft = TRIES;
  #best: Relief | undefined;

  constructor(
    private readonly sites: Sites,
    private readonly admission: Admission,
    private readonly source: Site,
    /** The busiest first. */
    private readonly candidates: readonly Candidate[],
  ) {
    this.#before = loadOf(source);
    this.#ceiling = ceilingFor(source, sites.balancer.minGain);
  }

  get gaveUp(): boolean {
    return this.#triesLeft <= 0;
  }

  /** It leaves the sites as they were. */
  run(mostMoves: number): Relief | undefined {
    const most = Math.min(
      mostMoves,
      sumOf(this.candidates, ({ party }) => party.guests.length),
    );
    for (let moves = 1; moves <= most && !this.#best; moves++) this.#pick([], 0, moves);
    return this.#best;
  }

  /** Adds parties of exactly `moves` VMs to those chosen, from the candidate `first` on. */
  #pick(chosen: readonly Candidate[], first: number, moves: number): void {
    const shed = sumOf(chosen, ({ party }) => party.use);
    const memory = sumOf(chosen, ({ party }) => party.memory);
    if (moves === 0) return this.#place(chosen, [], loadOf(this.source, -shed), memory);
    for (let at = first, next; (next = this.candidates[at]) && this.#triesLeft-- > 0; at++) {
      const most = shed + sumOf(this.candidates.slice(at, at + moves), ({ party }) => party.use);
      if (!this.#isPromising(loadOf(this.source, -most), memory)) return;
      const { length } = next.party.guests;
      if (length <= moves) this.#pick([...chosen, next], at + 1, moves - length);
    }
  }

  /** Finds targets for the chosen that have none yet. `peak` is the highest load that is certain so far. */
  #place(chosen: readonly Candidate[], moves: Relief['moves'], peak: number, memory: number): void {
    const { sites, source } = this;
    if (!this.#isPromising(peak, memory)) return;
    const next = chosen[moves.length];
    if (!next) return void (this.#best = { moves, gain: this.#before - peak, memory });
    const { party, targets } = next;
    const door = moves.length > 0 ? this.admission.doorFor(party, source) : undefined;
    for (const { site: to, load } of targets) {
      if (!this.#isPromising(Math.max(peak, load), memory) || this.#triesLeft-- <= 0) return;
      const higher = Math.max(peak, loadOf(to, party.use));
      if (!this.#isPromising(higher, memory) || door?.(to)) continue;
      sites.move(party, source, to);
      this.#place(chosen, [...moves, { party, to }], higher, memory);
      sites.move(party, to, source);
    }
  }

  #isPromising(peak: number, memory: number): boolean {
    return peak <= this.#ceiling && isBetter(this.#before - peak, memory, this.#best);
  }
}
