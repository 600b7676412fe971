import { Failure, placeKey, type ProblemDetails } from '../../diagnostics/index.js';
import { GoalError, Halted, type Engine } from '../../logic/index.js';
import { failed } from '../link/failed.js';
import type { Frame, Machine } from '../link/machine.js';
import { Attribute } from '../tree/component.js';
import { EVERYTHING, joined, type Influence } from '../tree/influence.js';
import { lineageOf } from '../tree/lineage.js';
import type { Failed } from '../tree/value.js';
import { Unanswered } from './answers.js';
import { History, noSolution, notesOnChoices } from './evidence.js';
import { notesOnComputed } from './goal-text.js';
import { merged } from './group.js';
import { Leftovers } from './leftovers.js';
import { Run } from './run.js';
import { valuesText, type Part, type Task } from './task.js';

/** In steps of the budget: one step of the link phase that is done again, and one attribute that is copied again. */
const [LINK_STEP_COST, COPY_COST] = [20, 4];
const CHOOSE_LATER =
  'a variable with `auto LAZY L` is chosen only at `L`, once the constraints before that have narrowed it';

/** It changes only through the trail. */
interface State {
  runs: number;
  /** On changes to the tree itself, made or not made. All later runs depend on these choices. */
  reshaping: Influence | undefined;
  /** On which links and constraints there are, and so on which variables have been given a value. */
  selecting: Influence | undefined;
}

/**
 * The link phase as one backtracking search. A failure goes back to the latest choice that has had an influence on it,
 * and skips the later ones: none of their alternatives could have helped.
 */
export class Search {
  /** Every solution has been given. */
  isOver = false;
  readonly leftovers: Leftovers;
  private readonly state: State = { runs: 0, reshaping: undefined, selecting: undefined };
  /** The runs that have choices left, from the oldest. */
  private readonly open: Run[] = [];
  private readonly histories = new Map<string, History>();
  private readonly reasons = new WeakMap<Frame, { readonly below: Influence | undefined }>();
  private lastFailed: Run | undefined = undefined;
  private wantsMore = false;

  /** `onFailed` learns of each attribute that the search has left with an error. */
  constructor(
    private readonly machine: Machine,
    private readonly engine: Engine,
    private readonly onFailed: (attribute: Attribute) => void,
  ) {
    this.leftovers = new Leftovers(engine);
  }

  /** For the top frame. Afterwards that may be the frame of an earlier run, which has made another choice. */
  solve(task: Task): void {
    const { machine, state } = this;
    const { trail, budget } = machine;
    const group = merged(trail, task.groups);
    if (group.damaged) return this.fail(failed(undefined, true));
    const absent = task.seesAbsence ? state.selecting : undefined;
    const inputs = [this.influenceOnTop(), group.influence, state.reshaping, absent].reduce(joined);
    const run = new Run(this.engine, task, inputs, group, state.runs, budget.spent);
    trail.set(state, 'runs', state.runs + 1);
    trail.set(group, 'influence', run);
    this.drive(run);
  }

  /** On what the top frame has read, and on its being there at all. */
  influenceOnTop(): Influence | undefined {
    const { top } = this.machine;
    return top && joined(top.subject.influence, this.reasonsBelow(top));
  }

  note(kind: 'reshaping' | 'selecting', influence: Influence | undefined): void {
    const { state } = this;
    if (influence) this.machine.trail.set(state, kind, joined(state[kind], influence));
  }

  /** Gives up the solution that has been found. */
  retry(): void {
    this.wantsMore = true;
    this.lastFailed = undefined;
    this.engine.renewBudget();
    const run = this.open.pop();
    run?.conflicts.add(EVERYTHING);
    if (run) this.drive(run, true);
    else this.isOver = true;
  }

  /** Makes the choices so far final. */
  commit(): void {
    for (const run of this.open.splice(0).reverse()) run.query.close();
  }

  /** For each step of the link phase, which counts once backtracking repeats it. */
  tick(): void {
    if (this.lastFailed) this.engine.spend(LINK_STEP_COST);
  }

  /** A limit ends the whole evaluation. */
  halt(error: GoalError, run = this.lastFailed): Failure {
    if (!run) return Failure.of(error.message, { span: error.span ?? this.engine.place, hint: error.hint });
    const span = error.span ?? run.stop?.span ?? run.task.span;
    const { notes = [], hint } = detailsOf(error, run);
    const choices = notesOnChoices([...this.histories.values()]);
    const advice = choices.length > 1 ? [{ message: CHOOSE_LATER }] : [];
    return Failure.of(error.message, {
      span,
      notes: [...notes, ...choices, ...advice],
      hint,
      trace: lineageOf(run.task.about),
    });
  }

  private drive(first: Run, isRetry = false): void {
    const { budget } = this.machine;
    for (let run: Run | undefined = first; run; run = this.backjump(run), isRetry = true) {
      try {
        if (isRetry) this.engine.spend((budget.spent - run.spent) * COPY_COST);
        budget.spent = run.spent;
        if (!run.next()) continue;
        this.leftovers.note(run);
        if (run.query.hasChoices) this.open.push(run);
      } catch (thrown) {
        this.fail(this.errorIn(run, thrown), run);
      }
      return;
    }
  }

  private errorIn(run: Run, thrown: unknown): Failed {
    if (thrown instanceof Unanswered) return thrown.failure;
    if (!(thrown instanceof GoalError)) throw thrown;
    if (thrown instanceof Halted) throw this.halt(thrown, run);
    const { message, span = run.task.span } = thrown;
    const details = detailsOf(thrown, run);
    return failed({ message, span, about: run.task.about, explain: () => details }, true);
  }

  /** The run to try again, now that `exhausted` has no further solution. Without one, the top frame has ended. */
  private backjump(exhausted: Run): Run | undefined {
    const history = this.historyOf(exhausted);
    if (exhausted.solution === undefined) {
      this.lastFailed = exhausted;
      if (exhausted.stop) history.addFailure(exhausted.stop);
    }
    const { culprits, settled } = this.causesOf(exhausted);
    for (const { objectors } of settled.filter(({ conflicts }) => conflicts.size > 0).map((run) => this.historyOf(run)))
      for (const objector of objectors) history.objectors.add(objector);
    const { open } = this;
    const chronological = culprits.has(EVERYTHING) || this.engine.hasSideEffects;
    const index = chronological ? open.length - 1 : open.findLastIndex((run) => culprits.has(run));
    const target = open[index];
    if (!target) {
      this.giveUp(exhausted, settled);
      return undefined;
    }
    open.length = index;
    for (const culprit of culprits) if (culprit !== target) target.conflicts.add(culprit);
    for (const run of settled) if (run.position >= target.position) this.noteTried(run);
    this.noteTried(target).objectors.add(history);
    return target;
  }

  /** The runs with choices left that have had an influence on `run`, and those on their last choice. */
  private causesOf(run: Run): { culprits: Set<Influence>; settled: Run[] } {
    const culprits = new Set<Influence>();
    const settled: Run[] = [];
    const reached = new Set<Influence | undefined>([run.inputs, ...run.conflicts]);
    for (const cause of reached) {
      if (cause === EVERYTHING || (cause instanceof Run && cause.query.hasChoices)) culprits.add(cause);
      else if (!(cause instanceof Run)) reached.add(cause?.left).add(cause?.right);
      else {
        if (cause.abandoned || cause.conflicts.size > 0 || cause.solution) settled.push(cause);
        for (const earlier of [cause.inputs, ...cause.conflicts]) reached.add(earlier);
      }
    }
    this.engine.spend(reached.size);
    return { culprits, settled };
  }

  private giveUp(exhausted: Run, settled: readonly Run[]): void {
    this.isOver = this.wantsMore;
    // Once choices have been dropped, a failure that they might have mended proves nothing.
    const isProved = !settled.some(({ abandoned }) => abandoned);
    const last = this.historyOf(exhausted);
    const histories = [last, ...settled.map((run) => this.noteTried(run))];
    for (const run of this.open) run.abandoned = true;
    this.commit();
    this.histories.clear();
    this.lastFailed = undefined;
    this.fail(failed(isProved ? noSolution(histories, last) : undefined, true), exhausted);
  }

  private fail(failure: Failed, run?: Run): void {
    const { trail, top } = this.machine;
    if (run) trail.set(run.group.whole, 'damaged', true);
    if (!(top?.subject instanceof Attribute)) throw new Error('a run has no frame');
    this.onFailed(top.subject);
    this.machine.finish(top.subject, failure);
  }

  private noteTried(run: Run): History {
    const history = this.historyOf(run);
    history.tried.add(() => run.solution ?? '');
    return history;
  }

  private historyOf(run: Run): History {
    return (run.history ??= this.historyFor(run));
  }

  private historyFor({ task, position }: Run): History {
    const key = `${placeKey(task.span)} ${task.verdict()}`;
    let history = this.histories.get(key);
    if (!history) this.histories.set(key, (history = new History(task, position)));
    return history;
  }

  /** The choices without which the frames below might not have asked for this one. */
  private reasonsBelow(top: Frame): Influence | undefined {
    const unseen: Frame[] = [];
    let frame: Frame | undefined = top;
    for (; frame && !this.reasons.has(frame); frame = frame.below) unseen.push(frame);
    let below = frame && this.reasons.get(frame)?.below;
    for (const each of unseen.reverse()) this.reasons.set(each, { below: (below = joined(below, each.below?.reason)) });
    return below;
  }
}

/** It is to be asked at once, while the variables have the values that the goal saw. */
function detailsOf({ span, hint }: GoalError, { task, latestPart }: Run): ProblemDetails {
  const holdsError = ({ span: { file, start, end } }: Part): boolean =>
    file === span?.file && start <= span.start && span.end <= end;
  const own = task.parts.find(holdsError);
  const part = own ?? latestPart;
  const named = part?.named?.() ?? [];
  const values = named.length > 0 ? `, with ${valuesText(named)}` : '';
  const within = { message: `this happened in ${task.title()}${values}`, span: own ? undefined : part?.span };
  return { notes: [...(span ? notesOnComputed(span) : []), within], hint };
}
