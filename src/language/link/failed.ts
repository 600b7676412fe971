import type { Span } from '../../diagnostics/index.js';
import type { Complaint, Report } from '../report.js';
import type { Failed } from '../tree/value.js';

export function failed(complaint: Complaint | undefined, fatal = false): Failed {
  return { kind: 'failed', complaint, causes: [], fatal };
}

export function refusal(message: string, span: Span, hint: string): Failed {
  return failed({ message, span, explain: () => ({ hint }) });
}

/** `OPTIONAL` must not hide this, or its fallback would stand where a real value belongs. */
export function unsupported(what: string, span: Span, hint: string): Failed {
  return { ...refusal(`${what} is not supported`, span, hint), fatal: true };
}

export function failedBecause(causes: readonly Failed[]): Failed {
  return { kind: 'failed', complaint: undefined, causes, fatal: causes.some((cause) => cause.fatal) };
}

/** Reports each root cause once, in the order of the attributes. */
export function reportFailed(failure: Failed, report: Report): void {
  const seen = new Set<Failed>();
  const waiting = [failure];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    if (next.complaint) report.add(next.complaint);
    for (const cause of next.causes.toReversed()) waiting.push(cause);
  }
}
