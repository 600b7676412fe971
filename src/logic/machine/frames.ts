import type { Span } from '../../diagnostics/index.js';
import type { Term } from '../term.js';
import type { ChoicePoint } from '../trail.js';
import type { Link } from './clauses.js';
import type { Goal, Step } from './goal.js';
import type { Slots } from './pattern.js';

/** One use of a clause. Frames lie on the heap, so recursion needs no JavaScript stack. */
export class Frame {
  readonly depth: number;

  constructor(
    readonly slots: Slots,
    /** How many choices a cut leaves. */
    readonly cutTo: number,
    /** Where to go on return. */
    readonly goal: Goal | undefined,
    readonly caller: Frame | undefined,
  ) {
    this.depth = caller ? caller.depth + 1 : 0;
  }
}

/** A call of `catch/3`. It is `active`, by the trail, while its goal runs. */
export interface Handler {
  active: boolean;
  readonly catcher: Term;
  readonly recovery: Term;
}

/** Where to go on after a failure: the remaining clauses of a call, a step, or else just `goal`. */
export class Choice {
  link: Link | undefined = undefined;
  generation = 0;
  args: readonly Term[] | undefined = undefined;
  step: Step | undefined = undefined;
  handler: Handler | undefined = undefined;

  constructor(
    readonly point: ChoicePoint,
    readonly goal: Goal | undefined,
    readonly frame: Frame,
    readonly place: Span | undefined,
  ) {}
}
