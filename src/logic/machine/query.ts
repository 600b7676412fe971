import type { Engine, Work } from './engine.js';

/**
 * The solutions of some goals, one after another. Queries nest like a stack: asking one again drops the choices of all
 * later ones, and undoes every write to the trail since its last choice, whoever made it.
 */
export class Query {
  private base = -1;
  private top = -1;

  constructor(
    private readonly engine: Engine,
    private readonly work: readonly Work[],
  ) {}

  /** Whether its latest solution may not be the last. */
  get hasChoices(): boolean {
    return this.top > this.base;
  }

  /** Throws a GoalError. After that, or after false, bindings stand until the trail is undone to an older point. */
  next(): boolean {
    const { engine } = this;
    const isFirst = this.base < 0;
    if (isFirst) this.base = engine.height;
    else if (this.hasChoices) engine.cutTo(this.top);
    else return false;
    this.top = this.base;
    const solved = engine.search(this.base, isFirst ? this.work : undefined);
    this.top = engine.height;
    return solved;
  }

  /** Keeps the present solution, and drops its other choices and those of later queries. */
  close(): void {
    if (this.base >= 0) this.engine.cutTo(this.base);
    this.top = this.base;
  }
}
