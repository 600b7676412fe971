import type { Solver } from '../constraints/solver.js';
import { BadArguments } from '../functions/invocation.js';
import type { Attribute, ResolvedAttribute } from '../tree/component.js';
import type { Influence } from '../tree/influence.js';
import type { Failed, Outcome, Unknown } from '../tree/value.js';
import { failuresOf } from './component-frame.js';
import { failed, failedBecause } from './failed.js';
import type { Frame, Machine } from './machine.js';
import type { Progress, Stage } from './stage.js';

const NONE: readonly Unknown[] = [];

/** Evaluates some attributes, all of them, and then goes on with their values. */
export abstract class GatheringFrame implements Frame {
  index = 0;

  constructor(
    readonly below: Frame | undefined,
    readonly subject: Attribute,
    private readonly needed: readonly Attribute[],
    protected readonly shallow: boolean,
    /** It does more than compute a value, so no trial may run it. */
    readonly inTurn: boolean,
  ) {}

  /** Whether what it inspects decides what else is read or made. */
  protected abstract readonly selects: boolean;
  /** Whether the value is looked at, and not just passed on. */
  protected abstract inspects(given: Attribute): boolean;
  /** `unknowns` are in the values that it inspects. It may throw BadArguments. */
  protected abstract use(machine: Machine, given: readonly ResolvedAttribute[], unknowns: readonly Unknown[]): Progress;

  /** What it gives although some of its values have failed. */
  protected abstract despite(failures: readonly Failed[], given: readonly Attribute[]): Outcome | undefined;

  advance(machine: Machine): void {
    const { needed, subject, shallow } = this;
    for (let index = this.index, next = needed[index]; next; next = needed[++index]) {
      const source = machine.standIns.source(next, subject);
      const value = machine.evaluate(source);
      if (value !== undefined && source.value === undefined) {
        // The argument itself asked for this call.
        machine.finish(subject, value);
        return;
      }
      if (value !== undefined && (shallow || machine.resolveInside(source))) continue;
      machine.trail.set<GatheringFrame, 'index'>(this, 'index', index);
      return;
    }
    const given = machine.standIns.isForced(subject)
      ? needed.map((each) => machine.standIns.source(each, subject))
      : needed;
    const unknowns = machine.solver && this.unknownsIn(machine.solver, given);
    const failures = failuresOf(given);
    if (failures.length > 0) return machine.finish(subject, this.despite(failures, given) ?? failedBecause(failures));
    let progress: Progress;
    try {
      progress = this.use(machine, given as readonly ResolvedAttribute[], unknowns ?? NONE);
    } catch (thrown) {
      if (!(thrown instanceof BadArguments)) throw thrown;
      progress = failed(thrown.complaint);
    }
    machine.proceed(subject, progress);
  }

  private unknownsIn(solver: Solver, given: readonly Attribute[]): Unknown[] {
    const inspected = given.filter((each) => this.inspects(each));
    const unknowns = solver.unknownsIn(inspected, this.shallow);
    if (this.selects) for (const { influence } of inspected) solver.noteSelecting(influence);
    return unknowns;
  }
}

export class StageFrame extends GatheringFrame {
  protected readonly selects = true;

  constructor(
    below: Frame | undefined,
    subject: Attribute,
    private readonly stage: Stage,
    readonly reason: Influence | undefined,
  ) {
    super(below, subject, stage.needs, stage.depth !== 'whole', true);
  }

  protected despite(): undefined {
    return undefined;
  }

  protected inspects(): boolean {
    return this.stage.depth === 'known';
  }

  protected use(machine: Machine, given: readonly ResolvedAttribute[], unknowns: readonly Unknown[]): Progress {
    return unknowns.length > 0 ? machine.solving().demand(unknowns, this.subject, this.stage) : this.stage.next(given);
  }
}
