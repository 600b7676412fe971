import { Failure, type Problem } from '../../diagnostics/index.js';
import { Trail } from '../../logic/index.js';
import { TrailedList } from '../constraints/trailed-list.js';
import { Budget } from '../limits.js';
import { failuresOf } from '../link/component-frame.js';
import { failedBecause, lackAmong, reportFailed } from '../link/failed.js';
import type { Effect } from '../link/machine.js';
import { Resolver } from '../link/resolver.js';
import { Report } from '../report.js';
import type { Attribute } from '../tree/component.js';
import { is, isLazy, isNumeric, type Outcome } from '../tree/value.js';
import { InputAttribute } from './inputs.js';
import { store, type Stored } from './stored.js';

const MOST_SEEN = 24;
const LONGEST_SEEN = 200;

export interface Sight {
  readonly attribute: Attribute;
  /** Null if it has none. */
  readonly value: Stored;
}

/** `lacking` says which input had no value. The problems are those of any other failure. */
export type Evaluation<Result> = { readonly seen: readonly Sight[] } & (
  { readonly result: Result } | { readonly lacking: string } | { readonly problems: readonly Problem[] }
);

/** There is only one, since to record a stack would cost more than the guard does. */
const LACK = new Error('an input lacks its value');

/** By what was evaluated: the inputs that it reached the last time, and is likely to reach again. */
const lastInputs = new WeakMap<object, readonly InputAttribute[]>();

/** One look at the lazy values of a resolved description. It leaves no trace, so the next sees new inputs. */
export class Moment {
  readonly resolver: Resolver;
  readonly effects: TrailedList<Effect>;
  readonly #reached = new Set<Attribute>();
  #lacking: string | undefined;

  private constructor({ root, options }: Resolver, trail: Trail) {
    this.effects = new TrailedList(trail);
    const live = { effects: this.effects, reached: this.#reached };
    const warn = (): void => undefined;
    const budget = new Budget();
    this.resolver = new Resolver({ root, trail, budget, options, warn, unplaced: NONE, used: undefined, live });
  }

  /** `result` must hold nothing of the tree that the evaluation has made or changed. `subject` is what is evaluated. */
  static evaluate<Result>(resolved: Resolver, subject: object, work: (moment: Moment) => Result): Evaluation<Result> {
    const trail = new Trail();
    const start = trail.mark();
    const moment = new Moment(resolved, trail);
    try {
      for (const input of lastInputs.get(subject) ?? []) input.readAhead(trail);
      const result = work(moment);
      return { result, seen: moment.#seen() };
    } catch (thrown) {
      if (thrown === LACK && moment.#lacking !== undefined) return { lacking: moment.#lacking, seen: moment.#seen() };
      if (thrown instanceof Failure) return { problems: thrown.problems, seen: moment.#seen() };
      throw thrown;
    } finally {
      lastInputs.set(subject, moment.#inputsRead());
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
    this.#lacking = lackAmong(failures);
    if (this.#lacking !== undefined) throw LACK;
    const report = new Report();
    reportFailed(failedBecause(failures), report);
    throw new Failure(report.problems);
  }

  #inputsRead(): InputAttribute[] {
    return [...this.#reached].filter(
      (each): each is InputAttribute => each instanceof InputAttribute && !is('failed', each.value),
    );
  }

  /** The plain values that links have reached. Those that were lacking matter most. */
  #seen(): Sight[] {
    const sights: Sight[] = [];
    for (const attribute of this.#reached) {
      const { owner, value } = attribute;
      const isLacking = is('failed', value) && value.causes.some((cause) => cause.lacking !== undefined);
      if (owner.operands || !(isLacking || isPlain(value))) continue;
      if (!isLacking && sights.length >= MOST_SEEN) continue;
      const stored = isLacking ? null : store(value, PLAIN);
      const sight = { attribute, value: typeof stored === 'string' ? stored.slice(0, LONGEST_SEEN) : stored };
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
