import { counted, type Span } from '../../diagnostics/index.js';
import { GoalError, Halted, Thrown } from '../errors.js';
import { LOGIC_LIMITS } from '../limits.js';
import { Store } from '../store.js';
import { Operators } from '../syntax/operators.js';
import { deref, Struct, type Term } from '../term.js';
import type { Trail } from '../trail.js';
import { copyTerm } from '../walk.js';
import { keyOf, nextMatch, type Key, type Link } from './clauses.js';
import { callableOf, compileGoal } from './compile.js';
import { Database, type Library } from './database.js';
import { Choice, Frame, type Handler } from './frames.js';
import { CALL, CUT, DONE, FAIL, Goal, IF, OR, SOFT_THEN, STEP, THEN, type Step } from './goal.js';
import { buildAll, matchAll, type Slots } from './pattern.js';
import type { Procedure } from './procedure.js';

export interface EngineOptions {
  readonly trail: Trail;
  /** Takes what goals write. It is their only way out. */
  readonly output: (text: string) => void;
  readonly maxSteps?: number | undefined;
}

/** A goal, perhaps with the place where it was written, or a step. */
export type Work = Term | Step | { readonly goal: Term; readonly span: Span | undefined };

/** A JavaScript error takes about as long as this many calls. */
const STEPS_PER_THROW = 200;
const NO_SLOTS: Slots = [];
const FINISH = new Goal(DONE, undefined);
const OUTERMOST = new Frame(NO_SLOTS, 0, undefined, undefined);
const failing: Step = () => false;

/** Runs goals. A native may call `run`, `orElse` and `cutTo` to take part in the search. */
export class Engine extends Store {
  readonly database: Database;
  readonly operators = new Operators();
  readonly output: (text: string) => void;
  /** A goal has changed something that backtracking does not undo, so no retry may be skipped as pointless. */
  hasSideEffects = false;
  /** Why a native has just failed, as a lower-case clause, if it can say. */
  excuse: string | undefined = undefined;
  private readonly choices: Choice[] = [];
  // What is left to do: this goal, in this frame, and then what the frame returns to.
  private goal: Goal | undefined = undefined;
  private frame = OUTERMOST;

  constructor({ trail, output, maxSteps }: EngineOptions, library: Library) {
    super(trail, maxSteps ?? LOGIC_LIMITS.steps);
    this.database = new Database(library, this);
    this.output = output;
  }

  /** The number of open choices. */
  get height(): number {
    return this.choices.length;
  }

  cutTo(height: number): void {
    const { choices } = this;
    if (choices.length <= height) return;
    this.trail.commit(choices[height]!.point);
    while (choices.length > height) choices.pop();
  }

  /** Puts work before all that is left to do. A cut in a goal is local to it. Always true, to end a native with. */
  run(...work: readonly Work[]): true {
    for (let index = work.length - 1; index >= 0; index--) {
      const each = work[index]!;
      const next = new Goal(STEP, this.goal);
      if (typeof each === 'function') next.step = each;
      else if (typeof each === 'object' && 'goal' in each) next.step = () => this.enter(each.goal, each.span);
      else next.step = () => this.enter(each, undefined);
      this.goal = next;
    }
    return true;
  }

  /**
   * Opens a choice. After a failure, all is undone to this moment, `step` runs, and then what is now left to do. The
   * agenda must be empty, as it is when a native or a step begins.
   */
  orElse(step: Step): void {
    this.open(this.goal).step = step;
  }

  catching(goal: Term, catcher: Term, recovery: Term): true {
    const { height } = this;
    const handler: Handler = { active: true, catcher, recovery };
    const choice = this.open(this.goal);
    choice.step = failing;
    choice.handler = handler;
    return this.run(goal, () => {
      if (this.height === height + 1) this.cutTo(height);
      else this.trail.set(handler, 'active', false);
      return true;
    });
  }

  /** For Query: runs `work`, or else goes back into the latest choice. It leaves the first `base` choices alone. */
  search(base: number, work?: readonly Work[]): boolean {
    const { goal, frame } = this;
    [this.goal, this.frame] = [FINISH, OUTERMOST];
    try {
      for (const each of work?.toReversed() ?? []) this.run(each);
      for (let succeeded = work !== undefined; ;) {
        try {
          return this.loop(base, succeeded);
        } catch (thrown) {
          succeeded = this.recover(base, thrown);
        }
      }
    } catch (thrown) {
      this.cutTo(base);
      throw thrown;
    } finally {
      [this.goal, this.frame] = [goal, frame];
    }
  }

  private loop(base: number, succeeded: boolean): boolean {
    for (;;) {
      if (succeeded && (this.agenda.size > 0 || this.woken.length > 0)) succeeded = this.wakeUp();
      if (!succeeded) {
        this.forgetWork();
        if (this.choices.length === base) return false;
        succeeded = this.retry();
        continue;
      }
      while (!this.goal) {
        this.goal = this.frame.goal;
        this.frame = this.frame.caller!;
      }
      const { goal } = this;
      if (goal.operation === DONE) return true;
      this.goal = goal.next;
      succeeded = this.execute(goal);
    }
  }

  private execute(goal: Goal): boolean {
    const { slots, cutTo } = this.frame;
    switch (goal.operation) {
      case CALL:
        return this.callGoal(goal, slots, cutTo);
      case STEP:
        this.spend(1);
        return goal.step!();
      case CUT:
        this.cutTo(goal.slot < 0 ? cutTo : (slots[goal.slot] as number) + 1);
        return true;
      case IF:
        slots[goal.slot] = this.choices.length;
        this.open(goal.otherwise);
        return true;
      case OR:
        this.open(goal.otherwise);
        return true;
      case THEN:
        this.cutTo(slots[goal.slot] as number);
        return true;
      case SOFT_THEN: {
        const height = slots[goal.slot] as number;
        if (this.choices.length === height + 1) this.cutTo(height);
        else this.choices[height]!.step = failing;
        return true;
      }
      case FAIL:
      case DONE:
        return false;
    }
  }

  private wakeUp(): boolean {
    if (!this.propagate()) return false;
    for (let goal = this.woken.pop(); goal !== undefined; goal = this.woken.pop()) this.run(goal);
    return true;
  }

  private callGoal(goal: Goal, slots: Slots, cutTo: number): boolean {
    if (goal.place) this.place = goal.place;
    this.spend(1);
    // If the search can come back into this clause, the slots that this goal fills must be emptied again.
    if (this.choices.length > cutTo)
      for (const index of goal.locals) if (slots[index] === undefined) this.trail.remember(slots, index);
    const procedure = goal.procedure!;
    const inline = procedure.native?.inline;
    return inline ? inline(this, goal.args, slots) : this.call(procedure, buildAll(this, goal.args, slots));
  }

  private enter(goal: Term, span: Span | undefined): boolean {
    const term = deref(goal);
    this.place = (term instanceof Struct && term.place) || (span ?? this.place);
    const { name, args } = callableOf(term);
    const procedure = this.database.procedure(name, args.length);
    if (!procedure.isControl) return this.call(procedure, buildAll(this, args, NO_SLOTS));
    const { body, slotCount } = compileGoal(this.database, term, span);
    this.descend(body, slotCount > 0 ? new Array<Term>(slotCount) : NO_SLOTS, this.choices.length);
    return true;
  }

  private descend(body: Goal | undefined, slots: Slots, cutTo: number): void {
    const { goal, frame } = this;
    // After a clause's last goal its frame is of no use, so a loop runs in constant space.
    this.frame = goal ? new Frame(slots, cutTo, goal, frame) : new Frame(slots, cutTo, frame.goal, frame.caller);
    this.goal = body;
    if (this.frame.depth > LOGIC_LIMITS.depth) throw tooDeep('call');
  }

  private open(goal: Goal | undefined): Choice {
    const choice = new Choice(this.trail.mark(), goal, this.frame, this.place);
    if (this.choices.push(choice) > LOGIC_LIMITS.depth) throw tooDeep('open choice');
    return choice;
  }

  private call(procedure: Procedure, args: readonly Term[]): boolean {
    if (procedure.native) return procedure.native(this, args);
    const definition = procedure.standard ?? procedure;
    if (!definition.defined) throw this.database.unknown(procedure);
    const key = args.length > 0 ? keyOf(args[0]) : undefined;
    const { generation } = definition;
    const link = nextMatch(this, definition.candidates(key), key, generation);
    return link !== undefined && this.tryClause(link, generation, args, key);
  }

  /** It looks ahead, so that no choice is left when only one clause can match. */
  private tryClause(link: Link, generation: number, args: readonly Term[], key: Key): boolean {
    const cutTo = this.choices.length;
    const second = nextMatch(this, link.next, key, generation);
    if (second) {
      const choice = this.open(this.goal);
      choice.link = second;
      choice.generation = generation;
      choice.args = args;
    }
    const { head, body, slotCount } = link.clause;
    const slots = slotCount > 0 ? new Array<Term | undefined>(slotCount) : NO_SLOTS;
    if (!matchAll(this, head, args, slots)) return false;
    if (body) this.descend(body, slots, cutTo);
    return true;
  }

  private resume(): Choice {
    const choice = this.choices.pop()!;
    this.trail.undo(choice.point);
    this.trail.commit(choice.point);
    this.goal = choice.goal;
    this.frame = choice.frame;
    this.place = choice.place;
    return choice;
  }

  private retry(): boolean {
    const { link, generation, args, step } = this.resume();
    this.spend(1);
    if (link) return this.tryClause(link, generation, args!, keyOf(args![0]));
    return step?.() ?? true;
  }

  /** Goes to the handler that takes what was thrown, or throws it on. */
  private recover(base: number, thrown: unknown): true {
    this.forgetWork();
    const isOverflow = thrown instanceof RangeError && thrown.message.includes('call stack');
    const error = isOverflow ? new Halted('a term is nested too deeply for this goal', 'use a list') : thrown;
    if (error instanceof GoalError) error.span ??= this.place;
    let ball: Term | undefined;
    for (let height = this.choices.length; error instanceof Thrown && height > base; height--) {
      const { handler } = this.choices[height - 1]!;
      if (!handler?.active) continue;
      if (ball === undefined) this.spend(STEPS_PER_THROW);
      ball ??= copyTerm(this, error.ball);
      this.cutTo(height);
      this.resume();
      if (this.unifiesNow(handler.catcher, ball)) return this.run(handler.recovery);
    }
    throw error;
  }

  private unifiesNow(left: Term, right: Term): boolean {
    const point = this.trail.mark();
    const unifies = this.unify(left, right);
    if (!unifies) {
      this.forgetWork();
      this.trail.undo(point);
    }
    this.trail.commit(point);
    return unifies;
  }
}

function tooDeep(noun: string): Halted {
  const message = `the search was stopped here, at its limit of ${counted(LOGIC_LIMITS.depth, noun)} within one another`;
  return new Halted(message, 'look for a predicate that calls itself without end');
}
