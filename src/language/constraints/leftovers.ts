import { groupBy } from '../../collections/index.js';
import { hasFiniteDomain, label, once, type Engine, type Var } from '../../logic/index.js';
import type { Run } from './run.js';
import type { Task } from './task.js';
import { TrailedList } from './trailed-list.js';

/** The variables of strings and logic files that goals still wait on. Such goals have not been shown to hold. */
export class Leftovers {
  private readonly left: TrailedList<{ readonly run: Run; readonly variables: readonly Var[] }>;

  constructor(private readonly engine: Engine) {
    this.left = new TrailedList(engine.trail);
  }

  /** After each solution of `run`. */
  note(run: Run): void {
    const variables = this.engine.constrainedVariables(run.constrainedBefore).filter(({ external }) => !external);
    if (variables.length > 0) this.left.push({ run, variables });
  }

  /** Tasks that each find one set of values for them. */
  take(): Task[] {
    const { engine } = this;
    const open = this.left.takeAll().filter(({ variables }) => variables.some(hasFiniteDomain));
    return [...groupBy(open, ({ run }) => run.group.whole)].flatMap(([group, all]) => {
      const task = all[0]?.run.task;
      const variables = all.flatMap((each) => each.variables).filter(hasFiniteDomain);
      const goal = (): boolean => once(engine, () => label(engine, variables));
      const failure = (): string => 'its goals were left waiting on variables of their own, and no values of those fit';
      return task ? { ...task, parts: [{ goal, span: task.span, failure }], groups: [group], variables: [] } : [];
    });
  }
}
