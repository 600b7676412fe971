import { quoted, type Note, type Span } from '../../diagnostics/index.js';
import { pathText } from '../print/text.js';
import type { Complaint, Report } from '../report.js';
import type { Attribute } from '../tree/component.js';
import type { Link } from '../tree/expression.js';
import { attributePath, lineageOf } from '../tree/lineage.js';
import type { Failed } from '../tree/value.js';

export function failed(complaint: Complaint | undefined, fatal = false): Failed {
  return { kind: 'failed', complaint, causes: [], fatal };
}

export function refusal(message: string, span: Span, hint: string): Failed {
  return failed({ message, span, explain: () => ({ hint }) });
}

/** `OPTIONAL` must not hide this, or its fallback would stand where a real value belongs. */
export function unsupported(what: string, span: Span, hint: string, namedBy?: Attribute): Failed {
  const notes = namedBy && [{ message: 'it is named here', span: namedBy.origin }];
  return failed({ message: `${what} is not supported`, span, about: namedBy, explain: () => ({ notes, hint }) }, true);
}

export function failedBecause(causes: readonly Failed[]): Failed {
  return { kind: 'failed', complaint: undefined, causes, fatal: causes.some((cause) => cause.fatal) };
}

/** Each attribute that an error spreads to wraps it, so that the way from `sfConfig` to the cause can be shown. */
export function spreadTo(attribute: Attribute, cause: Failed, link?: Link): Failed {
  return { ...failedBecause([cause]), attribute, link };
}

/** The first value from outside whose lack has caused one of these. */
export function lackAmong(failures: readonly Failed[]): string | undefined {
  const reached = new Set(failures);
  for (const { lacking, causes } of reached) {
    if (lacking !== undefined) return lacking;
    for (const cause of causes) reached.add(cause);
  }
  return undefined;
}

interface Visit {
  readonly failure: Failed;
  readonly from: Visit | undefined;
}

function linkNote({ attribute, link }: Failed, shown: Span): Note | undefined {
  const [first, last] = [link?.steps[0], link?.steps.at(-1)];
  if (!attribute || !link || !first || !last) return undefined;
  const span = { file: first.file, start: first.start, end: last.end };
  if (shown.file === span.file && shown.start < span.end && span.start < shown.end) return undefined;
  return { message: `${quoted(attributePath(attribute))} links to ${quoted(pathText(link))}`, span };
}

/** The links that led to a complaint, and then the prototypes through which its attribute was inherited. */
function traceOf(visit: Visit, { span, about }: Complaint): Note[] {
  const links: Note[] = [];
  let innermost = about;
  for (let at: Visit | undefined = visit; at; at = at.from) {
    innermost ??= at.failure.attribute;
    const note = linkNote(at.failure, span);
    if (note) links.push(note);
  }
  return links.reverse().concat(innermost ? lineageOf(innermost) : []);
}

/** Reports each root cause once, in the order of the attributes. */
export function reportFailed(failure: Failed, report: Report): void {
  const seen = new Set<Failed>();
  const waiting: Visit[] = [{ failure, from: undefined }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const visit = next;
    const { complaint, causes } = visit.failure;
    if (seen.has(visit.failure)) continue;
    seen.add(visit.failure);
    if (complaint) report.add(complaint, () => traceOf(visit, complaint));
    for (const cause of causes.toReversed()) waiting.push({ failure: cause, from: visit });
  }
}
