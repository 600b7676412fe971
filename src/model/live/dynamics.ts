// The part of a `.sf` model that is evaluated again and again, against what is observed.
import type { Problem } from '../../diagnostics/index.js';
import type { Json, Pacing, Reading, Seen, Snapshot, Verdict } from '../../fleet/index.js';
import type { Change } from '../../language/index.js';

/** Each is asked only when a link leads there. */
export interface World {
  reading(metric: string): Reading;
  /** Undefined if the hosts have not been observed. */
  snapshot(): Snapshot | undefined;
}

export interface DynamicPolicy extends Pacing {
  readonly name: string;
  judge(world: World): Verdict;
  /** What its effects would change, or why they have no value. */
  effects(world: World): { readonly seen: Seen } & ({ readonly changes: readonly Change[] } | Unsettled);
}

export type Unsettled = Pick<Verdict & { readonly is: 'unknown' | 'faulty' }, 'is' | 'why'>;

/** A rule that is in force only while its lazy `when` is true. */
export interface Condition {
  readonly rule: string;
  readonly span: Problem['span'];
  judge(world: World): Verdict;
}

export interface Dynamics {
  /** In the model's order. */
  readonly policies: readonly DynamicPolicy[];
  readonly conditions: readonly Condition[];
  /** Null if there is no such attribute, and undefined if there is no component for it either. */
  valueAt(path: readonly string[]): Json | undefined;
  /** A digest of the link or operation that is written there. Undefined for anything else. */
  formulaAt(path: readonly string[]): string | undefined;
}

export interface Edit {
  readonly changes: readonly Change[];
  /** The paths of the changes, and any that will be asked about. A numbered member has a component of its own only if something names it. */
  readonly places: readonly Change['path'][];
}
