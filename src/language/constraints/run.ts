import { deref, Opaque, Query, Struct, Var, type Engine, type Natives, type Term } from '../../logic/index.js';
import { Influence } from '../tree/influence.js';
import { Samples, type History, type Stop } from './evidence.js';
import type { Group } from './group.js';
import { valuesText, type Part, type Task } from './task.js';

const STEP = '$step';

/** A task's functions stand in its conjunction, so that a cut among its goals means what it would without them. */
export const STEPS: Natives = {
  [`${STEP}/1`]: (_, [step]) =>
    step instanceof Opaque && typeof step.payload === 'function' && (step.payload as () => boolean)(),
};

const goalOf = (goal: Part['goal']): Term =>
  typeof goal === 'function' ? new Struct(STEP, [new Opaque(goal, '')]) : goal;

/** One attempt at a task, under the choices that were made before it. */
export class Run extends Influence {
  readonly query: Query;
  /** What its solutions were given up for, apart from itself. */
  readonly conflicts = new Set<Influence>();
  stop: Stop | undefined = undefined;
  /** The values of its latest solution, if it has had one. */
  solution: string | undefined = undefined;
  /** It had choices left when the search was given up. */
  abandoned = false;
  readonly constrainedBefore: unknown;
  history: History | undefined = undefined;
  private latest = -1;

  constructor(
    private readonly engine: Engine,
    readonly task: Task,
    readonly inputs: Influence | undefined,
    readonly group: Group,
    /** How many runs came before it, and how much of the expansion budget they left spent. */
    readonly position: number,
    readonly spent: number,
  ) {
    super();
    this.constrainedBefore = engine.constrainedSoFar;
    const goal = task.parts.reduceRight<Term>((rest, part, index) => {
      const { span } = part;
      const place = { ...span, parts: [span, span] };
      const own = new Struct(',', [goalOf(part.goal), rest], place);
      return new Struct(',', [goalOf(() => this.reach(part, index)), own], place);
    }, true);
    this.query = new Query(engine, [goal]);
  }

  get latestPart(): Part | undefined {
    return this.task.parts[this.latest];
  }

  /** Throws a GoalError. */
  next(): boolean {
    const solved = this.query.next();
    this.noteReasons();
    if (!solved) return false;
    const mayBeGivenUp = this.query.hasChoices || this.solution !== undefined || this.task.hasAnswers;
    const chosen = mayBeGivenUp ? this.task.variables.filter(([, term]) => !(deref(term) instanceof Var)) : [];
    this.solution = valuesText(chosen);
    return true;
  }

  private reach({ span, failure }: Part, index: number): true {
    this.noteReasons();
    this.latest = index;
    if (this.solution !== undefined) return true;
    if (!this.stop || index > this.stop.index) this.stop = { index, span, failures: new Samples() };
    if (index === this.stop.index) this.stop.failures.add(failure);
    return true;
  }

  private noteReasons(): void {
    const { engine, stop } = this;
    if (this.latest === stop?.index) {
      stop.objection = engine.objection ?? stop.objection;
      stop.excuse = engine.excuse ?? stop.excuse;
    }
    engine.objection = engine.excuse = undefined;
  }
}
