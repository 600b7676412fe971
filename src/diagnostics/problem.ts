import type { Span } from './source.js';

/** Another place, or a further fact, that explains a problem. */
export interface Note {
  readonly message: string;
  readonly span?: Span | undefined;
}

export interface Problem {
  readonly severity: 'error' | 'warning';
  /** The cause, as a lower-case clause with names in backticks and no full stop. */
  readonly message: string;
  readonly span?: Span | undefined;
  /** The way out, in the same style. */
  readonly hint?: string | undefined;
  readonly notes?: readonly Note[] | undefined;
  /** How the place was reached, from the outside in. The includes are left out: the place's file knows them. */
  readonly trace?: readonly Note[] | undefined;
}

export type ProblemDetails = Omit<Problem, 'severity' | 'message'>;

export function error(message: string, details: ProblemDetails = {}): Problem {
  return { severity: 'error', message, ...details };
}

export function warning(message: string, details: ProblemDetails = {}): Problem {
  return { severity: 'warning', message, ...details };
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** Ends a command with problems that the user can mend. Any other exception is a fault of ours. */
export class Failure extends Error {
  override readonly name = 'Failure';

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map((problem) => problem.message).join('\n'));
  }

  static of(message: string, details?: ProblemDetails): Failure {
    return new Failure([error(message, details)]);
  }
}
