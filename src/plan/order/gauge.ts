import { leastBy } from '../../collections/index.js';
import { TOLERANCE } from '../../fleet/index.js';

/** Room that is free from the start, or that a step frees when it ends. */
interface Source {
  readonly step: number;
  left: number;
  readonly lent: Map<Claim, number>;
}

/** The room that a step takes when it starts. */
export interface Claim {
  readonly step: number;
  readonly amount: number;
  /** The sources that are sure to be free by then, once that has been asked. */
  sources: readonly Source[] | undefined;
}

const START = -1;
const DUST = TOLERANCE / 2;

/**
 * A quantity that steps raise when they start and lower when they end. Any overlap is safe exactly if each rise can be
 * given room of its own, from what is free at the start or from falls that it waits for. That is a flow problem.
 */
export class Gauge {
  readonly #free: Source;
  readonly #falls = new Map<number, Source>();
  /** How far it is over at the start. Every rise must wait until that is gone too. */
  readonly #debt: number;

  constructor(
    level: number,
    max: number,
    private readonly ancestorsOf: (step: number) => ReadonlySet<number>,
  ) {
    this.#free = { step: START, left: Math.max(0, max - level), lent: new Map() };
    this.#debt = Math.max(0, level - max);
  }

  fall(step: number, amount: number): void {
    this.#falls.set(step, { step, left: amount, lent: new Map() });
  }

  /** Grants the claim if there is room for it that no step has to free. */
  grantAtOnce(claim: Claim): boolean {
    if (claim.amount + this.#debt > this.#free.left + TOLERANCE) return false;
    if (this.#free.left < Infinity) lend(this.#free, claim, claim.amount);
    return true;
  }

  /** What the claim would lack if these steps had ended. Other claims may be given other room for it. */
  lack(claim: Claim, ended: ReadonlySet<number>): number {
    this.#withdraw(claim);
    claim.sources = this.#sourcesAmong(ended);
    const lack = this.#fill(claim, claim.amount + this.#debt);
    return lack > TOLERANCE ? lack : 0;
  }

  /** For a claim that lacks nothing. */
  grant(claim: Claim, ended: ReadonlySet<number>): void {
    this.#withdraw(claim);
    claim.sources = this.#sourcesAmong(ended);
    this.#fill(claim, claim.amount);
    // In a long chain these lists would be most of the memory.
    claim.sources = undefined;
  }

  /** Further steps whose ends free what a claim lacks: the least deep, and then those that waste least. */
  toWaitFor(lack: number, depthOf: (step: number) => number): number[] {
    const spare = new Set([...this.#falls.values()].filter(({ left }) => left > DUST));
    const steps: number[] = [];
    for (let rest = lack; rest > TOLERANCE && spare.size > 0;) {
      const best = leastBy(
        spare,
        ({ step, left }) => depthOf(step) + (left >= rest ? 1 - rest / left : 2 - left / rest) / 3,
      )!;
      spare.delete(best);
      steps.push(best.step);
      rest -= best.left;
    }
    return steps;
  }

  #sourcesAmong(ended: ReadonlySet<number>): Source[] {
    const steps = ended.size < this.#falls.size ? [...ended] : [...this.#falls.keys()].filter((one) => ended.has(one));
    return [...steps.flatMap((step) => this.#falls.get(step) ?? []), this.#free];
  }

  #withdraw(claim: Claim): void {
    for (const source of claim.sources ?? []) lend(source, claim, -(source.lent.get(claim) ?? 0));
  }

  /** Returns what it could not find. */
  #fill(claim: Claim, amount: number): number {
    let rest = amount;
    for (const source of claim.sources!) {
      const share = Math.min(rest, source.left);
      if (share > 0) lend(source, claim, share);
      rest -= share;
    }
    for (let found; rest > DUST && (found = this.#augment(claim, rest)) > 0;) rest -= found;
    return rest;
  }

  /** Looks for a chain of claims that can each pass room on, the last of which has a source with some left. */
  #augment(claim: Claim, most: number): number {
    const askedBy = new Map<Source, Claim>();
    const givesUp = new Map<Claim, Source | undefined>([[claim, undefined]]);
    for (const asker of givesUp.keys())
      for (const source of (asker.sources ??= this.#sourcesAmong(this.ancestorsOf(asker.step)))) {
        if (askedBy.has(source)) continue;
        askedBy.set(source, asker);
        for (const holder of source.lent.keys()) if (!givesUp.has(holder)) givesUp.set(holder, source);
        if (source.left <= DUST) continue;

        const chain: { taker: Claim; gains: Source; loses: Source | undefined }[] = [];
        for (let gains: Source | undefined = source; gains; gains = chain.at(-1)!.loses)
          chain.push({ taker: askedBy.get(gains)!, gains, loses: givesUp.get(askedBy.get(gains)!) });
        const amount = chain.reduce(
          (least, { taker, loses }) => Math.min(least, loses?.lent.get(taker) ?? Infinity),
          Math.min(most, source.left),
        );
        for (const { taker, gains, loses } of chain) {
          if (loses) lend(loses, taker, -amount);
          lend(gains, taker, amount);
        }
        return amount;
      }
    return 0;
  }
}

function lend(source: Source, claim: Claim, amount: number): void {
  const total = (source.lent.get(claim) ?? 0) + amount;
  source.left -= amount;
  if (total > 0) source.lent.set(claim, total);
  else source.lent.delete(claim);
}
