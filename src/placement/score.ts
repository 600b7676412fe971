import type { Constraint } from './instance.js';

/** What a plan is judged by, most important first: broken soft rules of each priority, then migrations. */
export interface Score {
  readonly high: number;
  readonly medium: number;
  readonly low: number;
  readonly migrations: number;
}

export function scoreOf(broken: readonly Constraint[], migrations: number): Score {
  const count = (priority: string): number => broken.filter((constraint) => constraint.priority === priority).length;
  return { high: count('high'), medium: count('medium'), low: count('low'), migrations };
}

export function compareBroken(a: Score, b: Score): number {
  return a.high - b.high || a.medium - b.medium || a.low - b.low;
}

/** Negative if `a` is better. */
export function compareScores(a: Score, b: Score): number {
  return compareBroken(a, b) || a.migrations - b.migrations;
}

/** Weights under which one soft constraint outweighs all those of a lower priority. */
export function weigher(constraints: readonly Constraint[]): (constraint: Constraint) => number {
  const { medium, low } = scoreOf(constraints, 0);
  const weights = { required: Infinity, high: (medium + 1) * (low + 1), medium: low + 1, low: 1 };
  return (constraint) => weights[constraint.priority];
}
