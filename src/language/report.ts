import { error, Failure, type Note, type Problem, type ProblemDetails, type Span } from '../diagnostics/index.js';
import { LIMITS } from './limits.js';
import type { Attribute, Component } from './tree/component.js';
import { lineageOf } from './tree/lineage.js';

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

/** The problems of one run. A mistake in a template is reported once, however many copies have it. */
export class Report {
  readonly problems: Problem[] = [];
  /** Repeats included. */
  errorCount = 0;
  /** The first hint that one of these gives is used. */
  readonly advisers: Advise[] = [];
  private readonly seen = new Set<string>();

  /** Throws a Failure once there are too many to read. */
  add({ message, span, explain, about }: Complaint, trace = (): Note[] => (about ? lineageOf(about) : [])): void {
    this.errorCount++;
    const key = `${span.file.path}:${span.start}:${message}`;
    if (this.seen.has(key)) return;
    if (this.seen.size === LIMITS.problems)
      throw Failure.of(`stopped after ${LIMITS.problems} errors`, { span, hint: 'mend those above, and run again' });
    this.seen.add(key);
    const advise: Advise = (miss) =>
      this.advisers.reduce<string | undefined>((hint, adviser) => hint ?? adviser(miss), undefined);
    this.problems.push(error(message, { span, trace: trace(), ...explain?.(advise) }));
  }

  error(message: string, span: Span, hint?: string): void {
    this.add({ message, span, explain: () => ({ hint }) });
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
