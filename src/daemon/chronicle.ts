// What the daemon tells. A matter that lasts, such as a metric that is missing, is told once and not every round.
import { createHash } from 'node:crypto';
import { problemInOneLine, type Problem } from '../diagnostics/index.js';
import type { Decision } from '../state/index.js';
import type { LogEntry } from '../ui/daemon/status.js';

const MOST_RECENT = 50;
/** While the state cannot be written. */
const MOST_UNSAVED = 1000;

export type Undated = Omit<Decision, 'time'>;

const LEVELS: Partial<Record<Decision['outcome'], LogEntry['level']>> = {
  unknown: 'warn',
  refused: 'warn',
  conflict: 'warn',
  held: 'warn',
  failed: 'error',
};

/** Figures, such as the age of a sample, change while the matter stays the same. Those in names do not count as such. */
const gistOf = (text: string): string => text.replace(/(?<![\w`:.-])\d[\d.,:TZ-]*/g, '#');
const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, 12);

export class Chronicle {
  /** Newest first. */
  recent: readonly Decision[] = [];
  readonly totals: Record<string, number> = {};
  /** The open matters that history has, from this process or an earlier one. */
  said = new Map<string, string>();
  #unsaved: Decision[] = [];
  readonly #logged = new Map<string, { text: string; gist: string }>();
  readonly #raised = new Set<string>();

  constructor(readonly log: (entry: LogEntry) => void) {}

  recall(said: ReadonlyMap<string, string>, decisions: readonly Decision[]): void {
    this.said = new Map(said);
    this.recent = decisions.slice(-MOST_RECENT).reverse();
    this.#unsaved = [];
  }

  /** Something that has happened. */
  record(decision: Undated): void {
    this.#write(decision);
    this.#keep(decision);
  }

  /** Something that is so, and is raised again in each round while it lasts. */
  raise(decision: Undated, matter = `${decision.topic} ${decision.subject}`): void {
    const { outcome, message, steps = [] } = decision;
    if (!this.#isNews(matter, [outcome, message, ...steps].join('\n'))) return;
    this.#write(decision);
    const digest = digestOf(this.#logged.get(matter)?.gist ?? '');
    if (this.said.get(matter) !== digest) this.#keep(decision);
    this.said.set(matter, digest);
  }

  /** If it is raised again, that is news. */
  close(matter: string): void {
    this.said.delete(matter);
    this.#logged.delete(matter);
  }

  /** For the log alone. */
  warn(problem: Problem): void {
    const message = problemInOneLine(problem);
    if (this.#isNews(`warning ${gistOf(problem.message)}`, message))
      this.log({ level: 'warn', event: 'warning', message });
  }

  /** After a round that has looked at everything: what it did not raise is over. */
  closeMatters(): void {
    for (const matters of [this.said, this.#logged])
      for (const matter of matters.keys()) if (!this.#raised.has(matter)) matters.delete(matter);
    this.#raised.clear();
  }

  async save(write: (decisions: readonly Decision[]) => Promise<void>): Promise<void> {
    const decisions = [...this.#unsaved];
    if (decisions.length > 0) await write(decisions);
    this.#unsaved.splice(0, decisions.length);
  }

  #isNews(matter: string, text: string): boolean {
    this.#raised.add(matter);
    const before = this.#logged.get(matter);
    if (before?.text === text) return false;
    const gist = gistOf(text);
    this.#logged.set(matter, { text, gist });
    return before?.gist !== gist;
  }

  #write({ message, ...fields }: Undated): void {
    const isHostDown = fields.topic === 'host' && fields.outcome === 'waiting';
    this.log({ level: isHostDown ? 'warn' : (LEVELS[fields.outcome] ?? 'info'), event: 'decision', message, fields });
  }

  #keep(undated: Undated): void {
    const decision = { time: new Date().toISOString(), ...undated };
    this.recent = [decision, ...this.recent.slice(0, MOST_RECENT - 1)];
    this.totals[decision.outcome] = (this.totals[decision.outcome] ?? 0) + 1;
    if (this.#unsaved.push(decision) > MOST_UNSAVED) this.#unsaved.shift();
  }
}
