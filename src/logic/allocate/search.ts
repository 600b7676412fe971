import type { Engine } from '../machine/engine.js';
import type { Guess } from './guess.js';
import { Lookahead } from './lookahead.js';
import type { Problem, Unit } from './problem.js';
import { providersLeft } from './result.js';
import { Symmetry } from './symmetry.js';

const STEPS_PER_RETREAT = 16;

/** The search's place in the providers for one unit. */
interface Level {
  readonly depth: number;
  readonly unit: Unit;
  readonly untried: Iterator<number, undefined>;
  /** What the constraints on the result allow it by now. */
  readonly allowed: ReadonlySet<number> | undefined;
  /** Providers on which it leads to no packing at all. */
  readonly deadEnds: number[];
  /** Providers that its twins have been kept off. */
  readonly ruledOut: number[];
  gotFurther: boolean;
}

/**
 * Every allocation, depth first, with one of the engine's choices for each placement. Each choice takes back its own
 * placement, so nothing here is on the trail.
 */
export class Search {
  hasAnswered = false;
  gaveUp = false;
  /** Counts the branches that were left for another reason than the packing, which symmetry must not learn from. */
  outsideCauses = 0;
  /** By unit: how often no provider would do for it. */
  readonly blame: Uint32Array;
  private readonly packing: Lookahead;
  private readonly symmetry: Symmetry;
  private readonly base: number;
  private isBinding = false;

  /** It gives up, and fails, once it has taken back `patience` placements without an answer. */
  constructor(
    private readonly engine: Engine,
    private readonly problem: Problem,
    private readonly order: readonly Unit[],
    private readonly guess: Guess | undefined,
    private patience: number,
  ) {
    this.blame = new Uint32Array(order.length);
    this.packing = new Lookahead(problem);
    this.symmetry = new Symmetry(problem);
    this.base = engine.height;
  }

  descend(depth: number): boolean {
    const unit = this.order[depth];
    if (!unit) {
      this.hasAnswered = true;
      this.outsideCauses++;
      return true;
    }
    const left = providersLeft(this.engine, this.problem.request.providers, unit.item);
    const allowed = left && left.length < this.problem.request.capacities.length ? new Set(left) : undefined;
    const untried = this.guess?.providersFor(unit) ?? unit.range.providers.values();
    return this.advance({ depth, unit, untried, allowed, deadEnds: [], ruledOut: [], gotFurther: false });
  }

  private advance(level: Level): boolean {
    const { packing, symmetry } = this;
    const { unit, untried, allowed, deadEnds } = level;
    for (let provider; (provider = untried.next().value) !== undefined;) {
      if (!packing.fits(unit, provider)) continue;
      if (this.patience <= 0 && !this.hasAnswered) return this.giveUp();
      if (symmetry.isDeadEnd(packing, unit, provider, deadEnds)) this.ruleOut(level, provider);
      else if (allowed && !allowed.has(provider)) this.outsideCauses++;
      else if (packing.place(unit, provider)) return this.bind(level, provider);
      else this.tookBack(level, provider, true);
    }
    if (!level.gotFurther) this.blame[unit.index]!++;
    symmetry.ruleIn(unit, level.ruledOut);
    return false;
  }

  private bind(level: Level, provider: number): boolean {
    const { engine, outsideCauses } = this;
    const { unit, depth } = level;
    engine.orElse(() => {
      const wasRefused = this.isBinding;
      this.isBinding = false;
      if (wasRefused) this.outsideCauses++;
      this.packing.takeBack(unit, provider);
      this.tookBack(level, provider, this.outsideCauses === outsideCauses);
      return this.advance(level);
    });
    this.isBinding = true;
    if (!engine.unify(unit.item, this.problem.request.providers.names[provider]!)) return false;
    // The engine propagates before it runs this.
    return engine.run(() => {
      this.isBinding = false;
      level.gotFurther = true;
      this.guess?.move(unit, provider);
      return this.descend(depth + 1);
    });
  }

  private tookBack(level: Level, provider: number, isDeadEnd: boolean): void {
    this.patience--;
    this.engine.spend(STEPS_PER_RETREAT);
    if (!isDeadEnd) return;
    level.deadEnds.push(provider);
    this.ruleOut(level, provider);
  }

  private ruleOut(level: Level, provider: number): void {
    if (this.symmetry.ruleOut(level.unit, provider)) level.ruledOut.push(provider);
  }

  private giveUp(): false {
    this.gaveUp = true;
    this.engine.cutTo(this.base);
    return false;
  }
}
