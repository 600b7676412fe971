import type { Span } from '../../diagnostics/index.js';
import type { Pattern } from './pattern.js';
import type { Procedure } from './procedure.js';

/** Work in TypeScript that stands where a goal does. False fails. */
export type Step = () => boolean;

export const [CALL, STEP, CUT, OR, IF, THEN, SOFT_THEN, FAIL, DONE] = [0, 1, 2, 3, 4, 5, 6, 7, 8] as const;
type Operation = typeof CALL | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;

export const NONE: readonly never[] = [];

/** One instruction. All have the same fields, so that the engine's loop sees one shape. */
export class Goal {
  procedure: Procedure | undefined = undefined;
  args: readonly Pattern[] = NONE;
  /** The slots that it may be the first to fill. */
  locals: readonly number[] = NONE;
  place: Span | undefined = undefined;
  step: Step | undefined = undefined;
  /** Of OR and IF: where to go on failure. */
  otherwise: Goal | undefined = undefined;
  /** Of IF, and of what commits to it: the slot that holds the number of choices before the condition. */
  slot = -1;

  /** Without a `next`, the clause returns. */
  constructor(
    readonly operation: Operation,
    readonly next: Goal | undefined,
  ) {}
}
