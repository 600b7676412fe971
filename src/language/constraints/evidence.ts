import { counted, listed, placeKey, type Note, type Span } from '../../diagnostics/index.js';
import type { Complaint } from '../report.js';
import { notesOnComputed } from './goal-text.js';
import type { Task } from './task.js';

const MOST_SAMPLES = 4;
const MOST_CONSTRAINTS = 6;

/** The first few of many texts. */
export class Samples {
  count = 0;
  readonly texts: string[] = [];

  add(text: () => string): void {
    if (this.count++ >= MOST_SAMPLES * 4 || this.texts.length === MOST_SAMPLES) return;
    const made = text();
    if (!this.texts.includes(made)) this.texts.push(made);
  }

  addAll({ texts, count }: Samples): void {
    for (const text of texts) this.add(() => text);
    this.count += count - texts.length;
  }
}

/** The furthest goal that a run has reached. */
export interface Stop {
  readonly index: number;
  readonly span: Span;
  readonly failures: Samples;
  /** Where the waiting goal that refused it was posted, and what a built-in gave as its reason. */
  objection?: Span | undefined;
  excuse?: string | undefined;
}

/** What has happened to one constraint, over all its runs. */
export class History {
  /** Its solutions that were given up. */
  readonly tried = new Samples();
  /** Those whose failure has made it choose again. */
  readonly objectors = new Set<History>();
  /** Of the runs that had no solution at all. */
  stop: Stop | undefined = undefined;

  constructor(
    readonly task: Task,
    /** How many runs came before it. */
    readonly position: number,
  ) {}

  addFailure(stop: Stop): void {
    if (!this.stop || stop.index > this.stop.index) this.stop = stop;
    else if (stop.index === this.stop.index) this.stop.failures.addAll(stop.failures);
  }
}

const overlaps = (one: Span, other: Span): boolean => placeKey(one) === placeKey(other);

function notesOnStop({ span, failures, objection, excuse }: Stop): Note[] {
  const { texts, count } = failures;
  const notes: Note[] = [...notesOnComputed(span), ...texts.map((message) => ({ message }))];
  if (count > texts.length) notes.push({ message: `it failed ${counted(count, 'time')} in all` });
  if (excuse !== undefined) notes.push({ message: excuse });
  if (objection && !overlaps(objection, span))
    notes.push({ message: 'this goal was the last to refuse', span: objection });
  return notes;
}

function noteOnChoices({ task, tried }: History): Note {
  const { texts, count } = tried;
  const shown = texts.filter((text) => text !== '');
  const total = count > shown.length ? ` (${counted(count, 'choice')} in all)` : '';
  const what = shown.length > 0 ? `${shown.join('; then ')}${total}` : counted(count, 'choice');
  return { message: `${task.title()} ${task.hasAnswers && count === 1 ? 'has' : 'tried'} ${what}`, span: task.span };
}

/** The failures and the choices that have led to the end of these constraints' search, from the latest constraint. */
function involvedWith(histories: readonly History[]): History[] {
  const involved = new Set(histories);
  for (const { objectors } of involved) for (const objector of objectors) involved.add(objector);
  return [...involved].sort((a, b) => b.position - a.position);
}

export function notesOnChoices(histories: readonly History[]): Note[] {
  const choosers = involvedWith(histories).filter(({ tried }) => tried.count > 0);
  const rest = choosers.slice(MOST_CONSTRAINTS).map(({ task }) => task.title());
  const more = rest.length > 0 ? [{ message: `choices were also tried in ${listed(rest)}` }] : [];
  return [...choosers.slice(0, MOST_CONSTRAINTS).reverse().map(noteOnChoices), ...more];
}

/** It is about the constraint that failed furthest on. */
export function noSolution(histories: readonly History[], last: History): Complaint {
  const [main = last, ...others] = involvedWith(histories).filter(({ stop }) => stop);
  const choices = notesOnChoices(histories);
  const rivals = others.slice(0, MOST_CONSTRAINTS / 2).map(({ task, stop }) => ({
    message: `with other choices, ${task.verdict()}: ${stop?.failures.texts[0] ?? ''}`,
    span: stop?.span,
  }));
  const hint = `loosen this, or change the ranges and values that it ${choices.length > 0 ? 'and the earlier choices use' : 'uses'}`;
  return {
    message: main.task.verdict(),
    span: main.stop?.span ?? main.task.span,
    about: main.task.about,
    explain: () => ({ notes: [...(main.stop ? notesOnStop(main.stop) : []), ...choices, ...rivals], hint }),
  };
}
