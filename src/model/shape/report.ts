import { counted, didYouMean, formatPlace, quoted, type Problem, type Span } from '../../diagnostics/index.js';
import type { DocumentPath, Locate } from '../../fleet/index.js';

export interface FindingDetails {
  readonly part?: 'key' | 'value' | undefined;
  /** For something that the document's data does not hold. */
  readonly span?: Span | undefined;
  readonly hint?: string | undefined;
  readonly note?: { readonly message: string; readonly path: DocumentPath; readonly part?: 'key' };
  /** Those that have their places already. */
  readonly notes?: Problem['notes'];
  /** Findings with one topic are told once, at the first of them. */
  readonly topic?: string;
}

interface Finding {
  readonly problem: Problem;
  readonly path: DocumentPath;
  readonly part: FindingDetails['part'];
  /** The entries that have this problem. */
  readonly names: Set<unknown>;
}

const NOUNS = new Map<unknown, string>(
  Object.entries({
    vms: 'VM',
    hosts: 'host',
    rules: 'rule',
    providers: 'provider',
    policies: 'policy',
    metrics: 'metric',
  }),
);
/** Comparisons for all suggestions, since thousands of unknown names would each be compared with thousands. */
const SUGGESTION_BUDGET = 300_000;

/** Gathers a document's problems by path. A mistake that entries share through an anchor or a prototype is told once. */
export class Report {
  private readonly findings = new Map<string, Finding>();
  private comparisons = 0;

  constructor(readonly locate: Locate) {}

  error(path: DocumentPath, message: string, details: FindingDetails = {}): void {
    this.add('error', path, message, details);
  }

  warning(path: DocumentPath, message: string, details: FindingDetails = {}): void {
    this.add('warning', path, message, details);
  }

  suggest(word: string, candidates: () => readonly string[]): string | undefined {
    if (this.comparisons > SUGGESTION_BUDGET) return undefined;
    const names = candidates();
    this.comparisons += names.length;
    return didYouMean(word, names);
  }

  /** Replaces the hints of problems with keys, where a later check knows better. */
  rehintKeys(hintFor: (path: DocumentPath) => string | undefined): void {
    for (const [identity, finding] of this.findings) {
      const hint = finding.part === 'key' ? hintFor(finding.path) : undefined;
      if (hint !== undefined) this.findings.set(identity, { ...finding, problem: { ...finding.problem, hint } });
    }
  }

  /** In source order. */
  problems(): Problem[] {
    return inSourceOrder([...this.findings.values()].map(withSubject));
  }

  private add(severity: Problem['severity'], path: DocumentPath, message: string, details: FindingDetails): void {
    const { part, hint, note, topic } = details;
    const span =
      topic !== undefined && this.findings.has(topic) ? undefined : (details.span ?? this.locate(path, part));
    const identity = topic ?? [span ? formatPlace(span) : path.join('.'), path[0], message].join('\n');
    const earlier = this.findings.get(identity);
    if (earlier) {
      earlier.names.add(path[1]);
      return;
    }
    const notes = note ? [{ message: note.message, span: this.locate(note.path, note.part) }] : details.notes;
    const problem = { severity, message, span, hint, notes };
    this.findings.set(identity, { problem, path: [...path], part, names: new Set([path[1]]) });
  }
}

function withSubject({ problem, path: [section, name], names }: Finding): Problem {
  const noun = NOUNS.get(section);
  if (noun === undefined || name === undefined) return problem;
  const others = names.size > 1 ? ` and ${counted(names.size - 1, 'other')}` : '';
  return { ...problem, message: `${noun} ${excerpt(String(name))}${others}: ${problem.message}` };
}

/** Quotes text from a document, on one short line. */
export function excerpt(text: string): string {
  const line = text.replaceAll('\n', '\\n');
  return quoted(line.length > 80 ? `${line.slice(0, 77)}…` : line);
}

export function inSourceOrder(problems: readonly Problem[]): Problem[] {
  const fileOf = (span: Span | undefined): string => span?.file.path ?? '';
  return problems.toSorted(({ span: a }, { span: b }) => {
    if (fileOf(a) !== fileOf(b)) return fileOf(a) < fileOf(b) ? -1 : 1;
    return (a?.start ?? 0) - (b?.start ?? 0);
  });
}
