import type { Span } from '../../diagnostics/index.js';
import { GoalError, type Trail } from '../../logic/index.js';
import { Solver } from '../constraints/solver.js';
import { declareWritten } from '../constraints/variables.js';
import { builtinFor } from '../functions/registry.js';
import type { Budget } from '../limits.js';
import type { LanguageOptions } from '../options.js';
import {
  Attribute,
  GENERATOR_MARK,
  isCall,
  isTemplate,
  LAZY_FLAG,
  NO_TAGS,
  type Component,
} from '../tree/component.js';
import { copyComponent, instantiate } from '../tree/copy.js';
import { isConstant, type Call, type Expression } from '../tree/expression.js';
import { EVERYTHING, joined, type Influence } from '../tree/influence.js';
import { is, isLazy, type Deferred, type Outcome } from '../tree/value.js';
import { CallFrame } from './call-frame.js';
import { containsItself, dependsOnItself, stillTbd } from './complaints.js';
import { ComponentFrame } from './component-frame.js';
import { failed, spreadTo } from './failed.js';
import { GatheringFrame, StageFrame } from './gathering-frame.js';
import { LinkFrame } from './link-frame.js';
import type { Frame, LinkContext, Machine, Sequences } from './machine.js';
import { Shortcut } from './shortcut.js';
import { Planned, withValues, type Progress } from './stage.js';

/**
 * The link phase. Its whole state, the stack of frames included, is written through the trail, so undoing to a mark
 * that was set between any two steps resumes from there.
 */
export class Resolver implements Machine {
  readonly trail: Trail;
  readonly budget: Budget;
  readonly options: LanguageOptions;
  readonly unplaced: ReadonlySet<string>;
  readonly used: Set<Span> | undefined;
  solver: Solver | undefined = undefined;
  private readonly sequences: Sequences = { next: -1, random: undefined };
  /** While `blockerOf` tries an evaluation out. */
  private trial: { blocker: Attribute | undefined } | undefined = undefined;
  private readonly stack: { top: Frame | undefined } = { top: undefined };
  private readonly shortcut = new Shortcut(this);
  // These only cache stand-ins, whose own state is trailed, so they need no undoing.
  private readonly standIns = new WeakMap<Deferred | Attribute, Attribute>();
  private forced: WeakSet<Attribute> | undefined;

  constructor(context: LinkContext) {
    ({
      trail: this.trail,
      budget: this.budget,
      options: this.options,
      unplaced: this.unplaced,
      used: this.used,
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
    if (value.resolution === 'started' && this.blocks(attribute)) return false;
    if (value.resolution === 'started') {
      attribute.settle(this.trail, containsItself(value, attribute, this.stack.top));
      return true;
    }
    this.trail.set(value, 'resolution', 'started');
    this.trail.set(this.stack, 'top', new ComponentFrame(this.stack.top, value, attribute.influence));
    return false;
  }

  /** An attribute whose value is what `lazy` gives when it, and every `LAZY` that it meets, is evaluated now. */
  standInFor(lazy: Deferred, holder: Attribute): Attribute {
    let standIn = this.standIns.get(lazy);
    if (!standIn) {
      standIn = this.force(new Attribute(lazy.scope, holder.declared, NO_TAGS, lazy.expression));
      this.standIns.set(lazy, standIn);
    }
    return standIn;
  }

  unignored(attribute: Attribute): Attribute {
    const { owner, declared, tags, written } = attribute;
    if (!tags.includes('sfIgnoreLink') || (is('component', written) && !isCall(written))) return attribute;
    let standIn = this.standIns.get(attribute);
    if (!standIn) this.standIns.set(attribute, (standIn = new Attribute(owner, declared, NO_TAGS, written)));
    return standIn;
  }

  force(attribute: Attribute): Attribute {
    (this.forced ??= new WeakSet()).add(attribute);
    return attribute;
  }

  isForced(attribute: Attribute): boolean {
    return this.forced?.has(attribute) ?? false;
  }

  source(attribute: Attribute, reader: Attribute): Attribute {
    if (!this.isForced(reader)) return attribute;
    // A `LAZY` link is evaluated at once, with no frame, so the reader would never be asked again.
    if (attribute.value === undefined && !attribute.evaluating && isWrittenLazy(attribute.written))
      this.evaluate(attribute);
    if (!isLazy(attribute.value)) return attribute;
    this.depend(attribute.influence);
    return this.standInFor(attribute.value, attribute);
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
    const next = this.firstMove(attribute, expression);
    if (next instanceof LinkFrame || next instanceof GatheringFrame) {
      if (next instanceof StageFrame && this.blocks(attribute)) return;
      this.trail.set(attribute, 'evaluating', true);
      this.trail.set(this.stack, 'top', next);
    } else attribute.settle(this.trail, is('failed', next) ? spreadTo(attribute, next) : next);
  }

  private firstMove(attribute: Attribute, expression: Expression): Outcome | LinkFrame | GatheringFrame {
    if (attribute instanceof Planned && !attribute.evaluating) return this.startPlan(attribute, attribute.plan);
    if (isConstant(expression)) return expression;
    const { owner, declared, tags } = attribute;
    if (tags.includes('sfIgnoreLink')) return this.leftAlone(expression, owner);
    if (expression.kind === 'tbd')
      return owner.damaged || this.unplaced.has(declared.name) ? failed(undefined) : stillTbd(attribute);
    if (expression.kind === 'variable')
      return this.startPlan(attribute, () => declareWritten(this, attribute, expression));
    if (expression.kind === 'component' && (!isCall(expression) || isTemplate(expression))) return expression;

    const mode = isWrittenLazy(expression) ? 'LAZY' : expression.kind === 'component' ? 'eager' : expression.mode;
    if (mode === 'DATA' || (mode === 'LAZY' && !this.isForced(attribute)))
      return { kind: 'deferred', spreads: mode === 'LAZY', expression, scope: owner };
    if (expression.kind === 'link') return new LinkFrame(this.stack.top, attribute, expression);
    return this.startCall(attribute, expression);
  }

  private startPlan(attribute: Attribute, plan: () => Progress): StageFrame {
    return new StageFrame(this.stack.top, attribute, withValues('surface', [], plan), undefined);
  }

  private startCall(attribute: Attribute, expression: Call | Component): Outcome | CallFrame {
    let scope = expression.kind === 'call' ? expression.body : expression;
    if (expression.kind === 'call' && expression.shared) scope = instantiate(scope, attribute.owner, this.budget);
    const found = builtinFor(expression.kind === 'call' ? expression.form : 'APPLY', scope);
    if ('kind' in found) return found;
    if (found.builtin.inTurn) this.blocks(attribute);
    return new CallFrame(this.stack.top, attribute, { builtin: found.builtin, label: found.label, expression, scope });
  }

  /** For `sfIgnoreLink`: links and calls, at any depth, are kept as data. */
  private leftAlone(expression: Expression, scope: Component): Outcome {
    if (isConstant(expression)) return expression;
    if (expression.kind !== 'component' || isCall(expression))
      return { kind: 'deferred', spreads: false, expression, scope };
    const copy = copyComponent(expression, scope, this.budget);
    for (const inner of copy.attributes) inner.tags = [...inner.tags, 'sfIgnoreLink'];
    return copy;
  }
}

function isWrittenLazy(expression: Expression): boolean {
  if ((is('link', expression) || is('call', expression)) && expression.mode !== 'eager')
    return expression.mode === 'LAZY';
  const body = is('call', expression) ? expression.body : expression;
  return is('component', body) && isCall(body) && body.find(LAZY_FLAG)?.written === true;
}
