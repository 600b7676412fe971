import { Failure, type Problem } from '../../diagnostics/index.js';
import { Trail } from '../../logic/index.js';
import { TrailedList } from '../constraints/trailed-list.js';
import { Budget } from '../limits.js';
import { failuresOf } from '../link/component-frame.js';
import { failedBecause, reportFailed } from '../link/failed.js';
import type { Effect } from '../link/machine.js';
import { Resolver } from '../link/resolver.js';
import { Report } from '../report.js';
import type { Attribute } from '../tree/component.js';
import { is, isLazy, isNumeric, type Failed, type Outcome } from '../tree/value.js';
import { lackOf } from './inputs.js';
import { namesOf, store, type Stored } from './stored.js';

const MOST_SEEN = 24;
const LONGEST_SEEN = 200;

export interface Sight {
  readonly path: readonly string[];
  /** Null if it has none. */
  readonly value: Stored;
}

/** `lacking` says which input had no value. The problems are those of any other failure. */
export type Evaluation<Result> = { readonly seen: readonly Sight[] } & (
  { readonly result: Result } | { readonly lacking: string } | { readonly problems: readonly Problem[] }
);

class Lack extends Error {}

/** One look at the lazy values of a resolved description. It leaves no trace, so the next sees new inputs. */
export class Moment {
  readonly resolver: Resolver;
  readonly effects: TrailedList<Effect>;
  readonly #reached = new Set<Attribute>();

  private constructor({ root, options }: Resolver, trail: Trail) {
    this.effects = new TrailedList(trail);
    const live = { effects: this.effects, reached: this.#reached };
    const warn = (): void => undefined;
    const budget = new Budget();
    this.resolver = new Resolver({ root, trail, budget, options, warn, unplaced: NONE, used: undefined, live });
  }

  /** `result` must hold nothing of the tree that the evaluation has made or changed. */
  static evaluate<Result>(resolved: Resolver, work: (moment: Moment) => Result): Evaluation<Result> {
    const trail = new Trail();
    const start = trail.mark();
    const moment = new Moment(resolved, trail);
    try {
      const result = work(moment);
      return { result, seen: moment.#seen() };
    } catch (thrown) {
      if (thrown instanceof Lack) return { lacking: thrown.message, seen: moment.#seen() };
      if (thrown instanceof Failure) return { problems: thrown.problems, seen: moment.#seen() };
      throw thrown;
    } finally {
      trail.undo(start);
    }
  }

  /** Its value as if nothing were `LAZY`. A failure ends the evaluation. */
  valueOf(attribute: Attribute): Outcome | undefined {
    const { resolver } = this;
    resolver.resolve(attribute);
    if (isLazy(attribute.value)) return this.valueOf(resolver.standIns.of(attribute.value, attribute));
    const failures = failuresOf([attribute]);
    if (failures.length === 0) return attribute.value;
    const lacking = lackAmong(failures);
    if (lacking !== undefined) throw new Lack(lacking);
    const report = new Report();
    reportFailed(failedBecause(failures), report);
    throw new Failure(report.problems);
  }

  /** The plain values that links have reached. Those that were lacking matter most. */
  #seen(): Sight[] {
    const sights: Sight[] = [];
    for (const { owner, key, value } of this.#reached) {
      const isLacking = is('failed', value) && value.causes.some((cause) => lackOf(cause) !== undefined);
      if (owner.operands || !(isLacking || isPlain(value))) continue;
      if (!isLacking && sights.length >= MOST_SEEN) continue;
      const stored = isLacking ? null : store(value, PLAIN);
      const sight = {
        path: [...namesOf(owner), key],
        value: typeof stored === 'string' ? stored.slice(0, LONGEST_SEEN) : stored,
      };
      if (isLacking) sights.unshift(sight);
      else sights.push(sight);
    }
    return sights.slice(0, MOST_SEEN);
  }
}

const NONE: ReadonlySet<string> = new Set();
const PLAIN = { owns: () => false, valueOf: () => undefined, otherwise: (text: string) => text };

function isPlain(value: Outcome | undefined): boolean {
  if (value === undefined || value === null || is('failed', value)) return false;
  return typeof value !== 'object' || isNumeric(value);
}

function lackAmong(failures: readonly Failed[]): string | undefined {
  const reached = new Set(failures);
  for (const failure of reached) {
    const why = lackOf(failure);
    if (why !== undefined) return why;
    for (const cause of failure.causes) reached.add(cause);
  }
  return undefined;
}
