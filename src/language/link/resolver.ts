import type { Span } from '../../diagnostics/index.js';
import { GoalError, type Trail } from '../../logic/index.js';
import { Solver } from '../constraints/solver.js';
import type { Budget } from '../limits.js';
import type { LanguageOptions } from '../options.js';
import { GENERATOR_MARK, isTemplate, type Attribute, type Component } from '../tree/component.js';
import type { Expression } from '../tree/expression.js';
import { EVERYTHING, joined, type Influence } from '../tree/influence.js';
import { measureParts } from '../tree/measure.js';
import { is, type Outcome } from '../tree/value.js';
import { containsItself, dependsOnItself } from './complaints.js';
import { ComponentFrame } from './component-frame.js';
import { spreadTo } from './failed.js';
import { firstMove } from './first-move.js';
import { GatheringFrame, StageFrame } from './gathering-frame.js';
import { LinkFrame } from './link-frame.js';
import type { Frame, LinkContext, Machine, Sequences } from './machine.js';
import { Shortcut } from './shortcut.js';
import type { Progress } from './stage.js';
import { StandIns } from './stand-ins.js';

const EMPTY = measureParts([]);

/**
 * The link phase. Its whole state, the stack of frames included, is written through the trail, so undoing to a mark
 * that was set between any two steps resumes from there.
 */
export class Resolver implements Machine {
  readonly root: Component;
  readonly warn: LinkContext['warn'];
  readonly trail: Trail;
  readonly budget: Budget;
  readonly options: LanguageOptions;
  readonly unplaced: ReadonlySet<string>;
  readonly used: Set<Span> | undefined;
  readonly live: LinkContext['live'];
  readonly standIns: StandIns = new StandIns(this);
  solver: Solver | undefined = undefined;
  private readonly sequences: Sequences = { next: -1, random: undefined };
  /** While `blockerOf` tries an evaluation out. */
  private trial: { blocker: Attribute | undefined } | undefined = undefined;
  private readonly stack: { top: Frame | undefined } = { top: undefined };
  private readonly shortcut = new Shortcut(this);

  constructor(context: LinkContext) {
    ({
      root: this.root,
      warn: this.warn,
      trail: this.trail,
      budget: this.budget,
      options: this.options,
      unplaced: this.unplaced,
      used: this.used,
      live: this.live,
    } = context);
  }

  get top(): Frame | undefined {
    return this.stack.top;
  }

  /** Does a little of the work on `attribute` and all inside it. False when there is none left. */
  step(attribute: Attribute): boolean {
    const { solver, top } = this;
    if (solver?.search.isOver) return false;
    if (solver?.interject()) return true;
    if (!top) return !this.resolveInside(attribute) || (this.solver?.conclude(attribute) ?? false);
    top.advance(this);
    return true;
  }

  /** The choices that earlier calls have made are final. */
  resolve(attribute: Attribute): void {
    this.solver?.search.commit();
    this.withinLimits(() => {
      while (this.step(attribute));
    });
  }

  /** Goes on to the next solution. False if there is none. */
  resolveAgain(attribute: Attribute): boolean {
    const { solver } = this;
    if (!solver) return false;
    this.withinLimits(() => {
      solver.retry();
      while (this.step(attribute));
    });
    return !solver.search.isOver;
  }

  private withinLimits(work: () => void): void {
    try {
      work();
    } catch (thrown) {
      throw thrown instanceof GoalError ? this.solving().search.halt(thrown) : thrown;
    }
  }

  solving(): Solver {
    return (this.solver ??= new Solver(this));
  }

  useSequences(): Sequences {
    // Another choice may make more calls before this one.
    if (this.solver) this.depend(EVERYTHING);
    return this.sequences;
  }

  depend(influence: Influence | undefined): void {
    const subject = this.stack.top?.subject;
    if (subject && influence) this.trail.set(subject, 'influence', joined(subject.influence, influence));
  }

  evaluate(attribute: Attribute): Outcome | undefined {
    if (attribute.value === undefined) {
      if (attribute.evaluating) return this.blocks(attribute) ? undefined : dependsOnItself(attribute, this.stack.top);
      if (this.solver?.hasReshaped || !this.shortcut.settle(attribute)) this.begin(attribute, attribute.written);
    }
    if (attribute.influence && attribute.value !== undefined) {
      this.solver?.refresh(attribute);
      this.depend(attribute.influence);
    }
    return attribute.value;
  }

  blockerOf(attributes: readonly Attribute[]): Attribute | undefined {
    const { trail, stack, budget } = this;
    const [point, { spent }] = [trail.mark(), budget];
    const trial: Resolver['trial'] = (this.trial = { blocker: undefined });
    trail.set(stack, 'top', undefined);
    for (const attribute of attributes) {
      while (!trial.blocker && (stack.top || attribute.value === undefined)) {
        if (stack.top) stack.top.advance(this);
        else this.evaluate(attribute);
      }
    }
    [this.trial, budget.spent] = [undefined, spent];
    trail.undo(point);
    trail.commit(point);
    return trial.blocker;
  }

  /** In a trial, this ends it at `attribute`. */
  private blocks(attribute: Attribute): boolean {
    if (this.trial) this.trial.blocker ??= attribute;
    return this.trial !== undefined;
  }

  resolveInside(attribute: Attribute): boolean {
    const value = this.evaluate(attribute);
    if (value === undefined) return false;
    if (attribute.value === undefined) attribute.settle(this.trail, value);
    if (!is('component', value)) return true;
    if (typeof value.resolution === 'object') {
      this.depend(value.influence);
      return true;
    }
    if (isTemplate(value)) {
      if (!value.has(GENERATOR_MARK)) this.solving().propositions.require(value);
      return true;
    }
    if (value.resolution === 'started') {
      if (this.blocks(attribute)) return false;
      attribute.settle(this.trail, containsItself(value, attribute, this.stack.top));
      return true;
    }
    if (value.attributes.length === 0 && !value.damaged && !this.solver) {
      this.trail.remember(value, 'resolution');
      value.resolution = EMPTY;
      return true;
    }
    this.trail.set(value, 'resolution', 'started');
    this.trail.set(this.stack, 'top', new ComponentFrame(this.stack.top, value, attribute.influence));
    return false;
  }

  finish(attribute: Attribute, outcome: Outcome, origin?: Span): void {
    const { top } = this.stack;
    const link = top instanceof LinkFrame ? top.link : undefined;
    attribute.settle(this.trail, is('failed', outcome) ? spreadTo(attribute, outcome, link) : outcome, origin);
    this.pop();
    this.solver?.waiting.wake(attribute);
  }

  proceed(attribute: Attribute, progress: Progress): void {
    if (is('link', progress)) return this.redirect(attribute, progress);
    if (!is('stage', progress)) return this.finish(attribute, progress);
    if (this.blocks(attribute)) return;
    this.trail.set(this.stack, 'top', new StageFrame(this.stack.top?.below, attribute, progress, attribute.influence));
    // After this the top frame may be that of an earlier constraint.
    if (progress.task) this.solving().search.solve(progress.task);
  }

  redirect(attribute: Attribute, expression: Expression): void {
    this.pop();
    this.begin(attribute, expression);
  }

  pop(): void {
    this.trail.set(this.stack, 'top', this.stack.top?.below);
  }

  /** Gives the attribute its value at once, or starts a frame that will. */
  private begin(attribute: Attribute, expression: Expression): void {
    const next = firstMove(this, attribute, expression);
    if (next instanceof LinkFrame || next instanceof GatheringFrame) {
      if (next instanceof GatheringFrame && next.inTurn && this.blocks(attribute)) return;
      this.trail.set(attribute, 'evaluating', true);
      this.trail.set(this.stack, 'top', next);
    } else attribute.settle(this.trail, is('failed', next) ? spreadTo(attribute, next) : next);
  }
}
