import { quoted, type Span } from '../diagnostics/index.js';
import { termText } from './syntax/writer.js';
import { struct, Var, type Term } from './term.js';

const LONGEST_SHOWN = 80;

/** A term in a message. */
export const shown = (term: Term): string => quoted(termText(term, { quoted: true, most: LONGEST_SHOWN }));

/** Stops a goal. The message is a clause like that of a Problem. */
export abstract class GoalError extends Error {
  /** The engine fills in the goal that was running. */
  span: Span | undefined;

  constructor(
    message: string,
    readonly hint: string | undefined,
    span?: Span,
  ) {
    super(message);
    this.span = span;
  }
}

/** What `catch/3` can catch. */
export class Thrown extends GoalError {
  constructor(
    readonly ball: Term,
    message: string,
    hint?: string,
    span?: Span,
  ) {
    super(message, hint, span);
  }
}

/** A limit, or a fault in the text of a program. No goal can catch it. */
export class Halted extends GoalError {}

/** An error with the standard's `error(Formal, _)` as its ball. */
export function standardError(formal: Term, message: string, hint?: string, span?: Span): Thrown {
  return new Thrown(struct('error', formal, new Var()), message, hint, span);
}

export function instantiationError(hint = 'give it a value first'): Thrown {
  return standardError('instantiation_error', 'this goal needs a value where there is none yet', hint);
}

/** `type` is the standard's word, such as `integer`, and `wanted` is ours, such as "an integer". */
export function typeError(type: string, wanted: string, culprit: Term, hint = `give ${wanted} here`): Thrown {
  if (culprit instanceof Var) return instantiationError();
  return standardError(struct('type_error', type, culprit), `expected ${wanted}, but found ${shown(culprit)}`, hint);
}

export function domainError(domain: string, wanted: string, culprit: Term, hint = `give ${wanted} here`): Thrown {
  return standardError(
    struct('domain_error', domain, culprit),
    `expected ${wanted}, but found ${shown(culprit)}`,
    hint,
  );
}
