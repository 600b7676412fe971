import type { Claim, Gauge } from './gauge.js';

/** A step's change to a gauge. */
export type Change = readonly [gauge: Gauge, amount: number];

/** Builds, a step at a time, a graph in which every wait is needed: without it, some overlap would be unsafe. */
export class Precedence {
  /** By step: the earlier ones that it waits for. */
  readonly waits: (readonly number[])[] = [];
  readonly #depths: number[] = [];

  readonly ancestorsOf = (step: number): Set<number> => this.#withAncestors(this.waits[step]!);

  #withAncestors(steps: Iterable<number>): Set<number> {
    const all = new Set(steps);
    for (const step of all) for (const earlier of this.waits[step]!) all.add(earlier);
    return all;
  }

  /** Adds a step that must follow the `given` ones, and that would be safe if all earlier steps had ended. */
  add(given: readonly number[], changes: readonly Change[] = []): number {
    const step = this.waits.length;
    const claims: [Gauge, Claim][] = [];
    for (const [gauge, amount] of changes) {
      if (amount < 0) gauge.fall(step, -amount);
      const claim = amount > 0 && { step, amount, sources: undefined };
      if (claim && !gauge.grantAtOnce(claim)) claims.push([gauge, claim]);
    }
    const waits = this.#withoutImplied(claims.length > 0 ? this.#withRoomFor(claims, given) : given);
    this.waits.push(waits);
    this.#depths.push(1 + waits.reduce((deepest, earlier) => Math.max(deepest, this.#depths[earlier]!), 0));
    return step;
  }

  #withRoomFor(claims: readonly [Gauge, Claim][], given: readonly number[]): number[] {
    const depthOf = (step: number): number => this.#depths[step]!;
    let chosen: number[] = [];
    const endedWith = (more: readonly number[]): Set<number> => this.#withAncestors([...given, ...more]);
    for (const [gauge, claim] of claims) {
      const lack = gauge.lack(claim, endedWith(chosen));
      if (lack > 0) chosen = chosen.concat(gauge.toWaitFor(lack, depthOf));
    }
    const suffices = (some: readonly number[]): boolean => {
      const ended = endedWith(some);
      return claims.every(([gauge, claim]) => gauge.lack(claim, ended) === 0);
    };
    for (const doubted = chosen.toSorted((a, b) => depthOf(a) - depthOf(b)); chosen.length > 1 && doubted.length > 0;) {
      const step = doubted.pop();
      const fewer = chosen.filter((one) => one !== step);
      if (suffices(fewer)) chosen = fewer;
    }
    const ended = endedWith(chosen);
    for (const [gauge, claim] of claims) gauge.grant(claim, ended);
    return [...given, ...chosen];
  }

  #withoutImplied(steps: readonly number[]): readonly number[] {
    if (steps.length < 2) return steps;
    const implied = this.#withAncestors(steps.flatMap((step) => this.waits[step]!));
    return [...new Set(steps)].filter((step) => !implied.has(step)).sort((a, b) => a - b);
  }
}
