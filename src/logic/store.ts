import { counted, type Span } from '../diagnostics/index.js';
import type { VarAttribute } from './attribute.js';
import { GoalError, Halted } from './errors.js';
import { MemoryBudget } from './memory.js';
import { Agenda, type Propagator } from './propagator.js';
import { deref, Real, Struct, Var, type Term } from './term.js';
import type { Trail } from './trail.js';

const STEPS_BETWEEN_CHECKS = 250_000;
const STEPS_PER_ATTRIBUTE = 8;
/** A walk over a term costs one step for this many of its parts. */
export const PARTS_PER_STEP = 4;

interface Constrained {
  readonly variable: Var;
  readonly older: Constrained | undefined;
}

/** Bindings, the constraints on variables, and the budget. All that a domain needs of the engine. */
export class Store {
  readonly agenda = new Agenda();
  /** The latest goal that has a place in a file. */
  place: Span | undefined = undefined;
  /** Where the propagator that failed last was posted. */
  objection: Span | undefined = undefined;
  /** Goals that bindings have woken. They run before the next goal. */
  protected woken: Term[] = [];
  private readonly attributed: { latest: Constrained | undefined } = { latest: undefined };
  private stepsLeft: number;
  private untilCheck = 0;
  /** A short search never looks at the heap. */
  private memory: MemoryBudget | undefined = undefined;

  constructor(
    readonly trail: Trail,
    private readonly maxSteps: number,
  ) {
    this.stepsLeft = maxSteps;
  }

  /** All work that a goal can make unbounded is counted here. It throws past the budget. */
  spend(steps: number): void {
    if ((this.untilCheck -= steps) < 0) this.checkBudget();
  }

  renewBudget(): void {
    [this.stepsLeft, this.untilCheck, this.memory] = [this.maxSteps, 0, undefined];
  }

  private checkBudget(): void {
    this.stepsLeft += this.untilCheck;
    this.untilCheck = 0;
    if (this.stepsLeft < 0) {
      const hint = 'look for a goal that never ends, narrow the ranges, or raise the budget with `--max-steps`';
      throw new Halted(`the search was stopped here, at its budget of ${counted(this.maxSteps, 'step')}`, hint);
    }
    if (this.maxSteps - this.stepsLeft >= STEPS_BETWEEN_CHECKS)
      (this.memory ??= new MemoryBudget(this.maxSteps)).check();
    this.untilCheck = Math.min(this.stepsLeft, STEPS_BETWEEN_CHECKS);
    this.stepsLeft -= this.untilCheck;
  }

  addAttribute(variable: Var, attribute: VarAttribute): void {
    const { attributed, trail } = this;
    const { attributes } = variable;
    this.spend(STEPS_PER_ATTRIBUTE);
    if (!attributes) trail.set(attributed, 'latest', { variable, older: attributed.latest });
    trail.remember(variable, 'attributes');
    variable.attributes = attributes ? [...attributes, attribute] : [attribute];
  }

  /** A moment, for `constrainedVariables`. */
  get constrainedSoFar(): unknown {
    return this.attributed.latest;
  }

  /** The unbound variables that have got their first attribute, perhaps since some moment, from the oldest. */
  constrainedVariables(since?: unknown): Var[] {
    const found: Var[] = [];
    for (let at = this.attributed.latest; at && at !== since; at = at.older)
      if (at.variable.value === undefined) found.push(at.variable);
    return found.reverse();
  }

  wake(goal: Term): void {
    this.woken.push(goal);
  }

  /** Runs the agenda until nothing changes. The engine does so after every goal. */
  propagate(): boolean {
    const { place } = this;
    let running: Propagator | undefined;
    try {
      while ((running = this.agenda.take())) {
        this.spend(1);
        // What it posts belongs to the goal that posted it.
        this.place = running.place;
        const { repeats } = running;
        if (repeats) running.queued = false;
        const holds = !running.active || running.propagate(this);
        if (!repeats) running.queued = false;
        if (holds) continue;
        this.objection = running.place;
        this.forgetWork();
        return false;
      }
      return true;
    } catch (thrown) {
      if (running) running.queued = false;
      if (thrown instanceof GoalError) thrown.span ??= running?.place;
      throw thrown;
    } finally {
      this.place = place;
    }
  }

  /** After a failure. */
  forgetWork(): void {
    this.agenda.clear();
    if (this.woken.length > 0) this.woken = [];
  }

  /** `variable` is unbound, and `value` is no variable and does not hold it. */
  bind(variable: Var, value: Term): boolean {
    this.trail.rememberUnbound(variable);
    variable.value = value;
    const { attributes } = variable;
    if (attributes) for (const attribute of attributes) if (!attribute.boundTo(this, value)) return false;
    return true;
  }

  /** After a failure, some bindings may stand until the trail is undone. */
  unify(left: Term, right: Term): boolean {
    let waiting: Term[] | undefined;
    for (let parts = 1; ; parts++) {
      const one = deref(left);
      const other = deref(right);
      if (one !== other) {
        if (!(one instanceof Struct && other instanceof Struct)) {
          if (!this.unifyLeaves(one, other)) return false;
        } else if (one.name !== other.name || one.args.length !== other.args.length) return false;
        else {
          waiting ??= [];
          for (let index = one.args.length - 1; index >= 0; index--) waiting.push(other.args[index]!, one.args[index]!);
        }
      }
      if (!waiting?.length) return true;
      if (parts % PARTS_PER_STEP === 0) this.spend(1);
      left = waiting.pop()!;
      right = waiting.pop()!;
    }
  }

  private unifyLeaves(one: Term, other: Term): boolean {
    if (one instanceof Var) return other instanceof Var ? this.join(one, other) : this.bindChecked(one, other);
    if (other instanceof Var) return this.bindChecked(other, one);
    return one instanceof Real && other instanceof Real && one.value === other.value;
  }

  private bindChecked(variable: Var, value: Term): boolean {
    const mayOccur = variable.enclosed && value instanceof Struct && !value.ground;
    return !(mayOccur && this.occurs(variable, value)) && this.bind(variable, value);
  }

  private join(one: Var, other: Var): boolean {
    const oneSurvives = !one.attributes === !other.attributes ? one.id < other.id : !other.attributes;
    const survivor = oneSurvives ? one : other;
    const bound = oneSurvives ? other : one;
    this.trail.rememberUnbound(bound);
    bound.value = survivor;
    if (bound.enclosed) survivor.enclosed = true;
    if (bound.external) this.trail.set(survivor, 'external', true);
    // One attribute may leave the survivor a single value, which the next then sees.
    return (
      bound.attributes?.every((attribute) => {
        const now = deref(survivor);
        return now instanceof Var ? attribute.joined(this, now) : attribute.boundTo(this, now);
      }) ?? true
    );
  }

  private occurs(variable: Var, whole: Struct): boolean {
    let waiting: Struct[] | undefined;
    let parts = 0;
    for (let next: Struct | undefined = whole; next; next = waiting?.pop()) {
      if (++parts % PARTS_PER_STEP === 0) this.spend(1);
      for (const arg of next.args) {
        const part = deref(arg);
        if (part === variable) return true;
        if (part instanceof Struct && !part.ground) (waiting ??= []).push(part);
      }
    }
    return false;
  }
}
