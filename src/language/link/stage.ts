import type { Task } from '../constraints/task.js';
import { Attribute, type Component, type Declaration, type ResolvedAttribute } from '../tree/component.js';
import type { Expression, Link } from '../tree/expression.js';
import { SOLVER } from '../tree/influence.js';
import type { Outcome } from '../tree/value.js';

/** How a call goes on. A link is followed from the component that holds the call. */
export type Progress = Outcome | Link | Stage;

/**
 * A point at which a call waits. Backtracking may resume it any number of times, so `next` changes what it has
 * captured only through the trail.
 */
export interface Stage {
  readonly kind: 'stage';
  readonly needs: readonly Attribute[];
  /** `whole` also resolves the inside of a component; `known` also refuses a variable that has no value. */
  readonly depth: 'surface' | 'known' | 'whole';
  /** It is solved first. */
  readonly task?: Task;
  readonly next: (given: readonly ResolvedAttribute[]) => Progress;
}

export function withValues(depth: Stage['depth'], needs: Stage['needs'], next: Stage['next']): Stage {
  return { kind: 'stage', needs, depth, next };
}

/** `withValues`, for one attribute. */
export function withValue(depth: Stage['depth'], need: Attribute, next: (given: ResolvedAttribute) => Progress): Stage {
  return withValues(depth, [need], (given) => next(given[0] as ResolvedAttribute));
}

export function afterSolving(task: Task, next: Next): Stage {
  return { kind: 'stage', needs: [], depth: 'surface', task, next };
}

export type Next = () => Progress;

/** Runs `work` for each item, in order. */
export function inOrder<Item>(
  items: readonly Item[],
  work: (item: Item, next: Next) => Progress,
  next: Next,
  from = 0,
): Progress {
  const item = items[from];
  return item === undefined
    ? next()
    : withValues('surface', [], () => work(item, () => inOrder(items, work, next, from + 1)));
}

/** An attribute whose value comes from `plan`, and not from what is written. */
export class Planned extends Attribute {
  constructor(
    owner: Component,
    declared: Declaration,
    tags: readonly string[],
    written: Expression,
    readonly plan: () => Progress,
  ) {
    super(owner, declared, tags, written);
    this.value = undefined;
    this.influence = SOLVER;
  }
}
