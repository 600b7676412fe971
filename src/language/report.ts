import {
  error,
  Failure,
  listed,
  placeKey,
  quoted,
  warning,
  type Note,
  type Problem,
  type ProblemDetails,
  type Span,
} from '../diagnostics/index.js';
import { LIMITS } from './limits.js';
import type { Attribute, Component } from './tree/component.js';
import { attributePath, lineageOf } from './tree/lineage.js';

/** A name that a path did not find. */
export interface Miss {
  readonly name: string;
  /** From the innermost. */
  readonly searched: readonly Component[];
}

/** Gives a hint from knowledge that the lookup lacks, if it has one. */
export type Advise = (miss: Miss) => string | undefined;

/** Called only for a problem that is shown, because a suggestion costs a search of every name in scope. */
export type Explain = (advise: Advise) => Omit<ProblemDetails, 'span'>;

export interface Complaint {
  readonly message: string;
  readonly span: Span;
  readonly explain?: Explain | undefined;
  /** The attribute whose prototypes tell how the place was reached. */
  readonly about?: Attribute | undefined;
}

interface Sighting {
  readonly problem: Problem;
  readonly index: number;
  /** Of the attributes that it is about. */
  readonly paths: string[];
}

const MOST_COPIES_NAMED = 3;

/** The problems of one run. A mistake in a template is reported once, however many copies have it. */
export class Report {
  readonly problems: Problem[] = [];
  /** Repeats included. */
  errorCount = 0;
  /** The first hint that one of these gives is used. */
  readonly advisers: Advise[] = [];
  private readonly warned = new Set<string>();
  private readonly seen = new Map<string, Sighting>();

  /** Throws a Failure once there are too many to read. */
  add({ message, span, explain, about }: Complaint, trace = (): Note[] => (about ? lineageOf(about) : [])): void {
    this.errorCount++;
    const key = `${placeKey(span)}:${message}`;
    const earlier = this.seen.get(key);
    if (earlier) return this.addCopy(earlier, about);
    if (this.seen.size === LIMITS.problems)
      throw Failure.of(`stopped after ${LIMITS.problems} errors`, { span, hint: 'mend those above, and run again' });
    const advise: Advise = (miss) =>
      this.advisers.reduce<string | undefined>((hint, adviser) => hint ?? adviser(miss), undefined);
    const problem = error(message, { span, trace: trace(), ...explain?.(advise) });
    this.seen.set(key, { problem, index: this.problems.length, paths: about ? [attributePath(about)] : [] });
    this.problems.push(problem);
  }

  /** The mistake may lie in each heir of the template, so the others are named. */
  private addCopy({ problem, index, paths }: Sighting, about: Attribute | undefined): void {
    if (!about || paths.length > MOST_COPIES_NAMED + 1) return;
    const path = attributePath(about);
    if (paths.includes(path)) return;
    paths.push(path);
    const others = paths.slice(1).map((each, place) => (place < MOST_COPIES_NAMED ? quoted(each) : 'more'));
    if (others.length === 0) return;
    const note = { message: `the same goes for ${listed(others)}` };
    this.problems[index] = { ...problem, notes: [...(problem.notes ?? []), note] };
  }

  error(message: string, span: Span, hint?: string): void {
    this.add({ message, span, explain: () => ({ hint }) });
  }

  warn(message: string, span: Span, hint: string): void {
    const key = `${placeKey(span)}:${message}`;
    if (!this.warned.has(key) && this.warned.size < LIMITS.problems)
      this.problems.push(warning(message, { span, hint }));
    this.warned.add(key);
  }

  /** Runs `work`, and records the problems of a Failure that ends it. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.problems.push(...thrown.problems);
      return undefined;
    }
  }
}
