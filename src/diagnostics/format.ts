import { isAbsolute, relative } from 'node:path';
import { Failure, type Note, type Problem } from './problem.js';
import { positionOf, type Span } from './source.js';
import { messageOf } from './system-error.js';
import { counted, printable } from './words.js';

export type Paint = (role: 'error' | 'warning' | 'place' | 'frame' | 'hint', text: string) => string;

const unpainted: Paint = (_, text) => text;
const FRAME_WIDTH = 100;
const MOST_TRACED = 12;

/** Relative to the current folder, for a file within it. */
export function displayPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith('..') ? path : near || '.';
}

/** `file:line:column`. */
export function formatPlace(span: Span): string {
  const { line, column } = positionOf(span);
  return `${displayPath(span.file.path)}:${line}:${column}`;
}

function codeFrame(span: Span, mark: (text: string) => string, paint: Paint): string[] {
  const { line, column, lineText } = positionOf(span);
  // Generated JSON is often one line of megabytes.
  const from = lineText.length > FRAME_WIDTH ? Math.max(0, column - 1 - FRAME_WIDTH / 2) : 0;
  const before = (from > 0 ? '…' : '') + lineText.slice(from, column - 1);
  const rest = lineText.slice(column - 1, from + FRAME_WIDTH);
  const cut = lineText.length > from + FRAME_WIDTH ? '…' : '';
  const carets = '^'.repeat(Math.max(1, Math.min(span.end - span.start, rest.length)));
  const gutter = `  ${line} |`;
  return [
    `${paint('frame', gutter)} ${printable(before + rest + cut)}`,
    `${paint('frame', '|'.padStart(gutter.length))} ${before.replace(/[^\t]/g, ' ')}${mark(carets)}`,
  ];
}

/** The whole way to a problem's place, without the middle of a long one. */
function wayTo({ span, trace = [] }: Problem): Note[] {
  const includes: Note[] = [];
  for (let file = span?.file; file?.includedAt; file = file.includedAt.file)
    includes.unshift({ message: `includes ${displayPath(file.path)}`, span: file.includedAt });
  const way = trace.concat(includes);
  if (way.length <= MOST_TRACED + 1) return way;
  const skipped = { message: `… ${counted(way.length - MOST_TRACED, 'more step')} …` };
  return [...way.slice(0, MOST_TRACED / 2), skipped, ...way.slice(-MOST_TRACED / 2)];
}

export function formatProblem(problem: Problem, paint: Paint = unpainted): string {
  const entry = (label: string, message: string, mark: (text: string) => string, span?: Span): string[] => [
    `${span ? `${paint('place', `${formatPlace(span)}:`)} ` : ''}${mark(`${label}:`)} ${printable(message)}`,
    ...(span ? codeFrame(span, mark, paint) : []),
  ];
  const details = (problem.notes ?? []).flatMap((note) =>
    entry('note', note.message, (text) => paint('hint', text), note.span),
  );
  const way = wayTo(problem).map(
    ({ message, span }) => `  ${span ? `${paint('frame', `${formatPlace(span)}:`)} ` : ''}${printable(message)}`,
  );
  if (way.length > 0) details.push(paint('hint', 'reached through:'), ...way);
  if (problem.hint !== undefined) details.push(`${paint('hint', 'hint:')} ${printable(problem.hint)}`);
  return [
    ...entry(problem.severity, problem.message, (text) => paint(problem.severity, text), problem.span),
    ...details.map((line) => `  ${line}`),
  ].join('\n');
}

interface NoteJson {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ProblemJson extends NoteJson {
  readonly severity: Problem['severity'];
  readonly hint?: string | undefined;
  readonly notes?: readonly NoteJson[] | undefined;
  readonly trace?: readonly NoteJson[] | undefined;
}

function noteToJson({ message, span }: Note): NoteJson {
  if (!span) return { message };
  const { line, column } = positionOf(span);
  return { message, file: displayPath(span.file.path), line, column };
}

export function problemToJson(problem: Problem): ProblemJson {
  const { severity, hint, notes = [] } = problem;
  const listOf = (some: readonly Note[]): NoteJson[] | undefined =>
    some.length > 0 ? some.map(noteToJson) : undefined;
  return { severity, ...noteToJson(problem), hint, notes: listOf(notes), trace: listOf(wayTo(problem)) };
}

const MOST_IN_ONE_LINE = 3;

/** The errors of anything that was thrown, for a log. */
export function inOneLine(thrown: unknown): string {
  if (!(thrown instanceof Failure)) return `unexpected failure: ${messageOf(thrown)}`;
  const errors = thrown.problems.filter(({ severity }) => severity === 'error');
  const more =
    errors.length > MOST_IN_ONE_LINE ? [`and ${counted(errors.length - MOST_IN_ONE_LINE, 'more error')}`] : [];
  return [...errors.slice(0, MOST_IN_ONE_LINE).map(problemInOneLine), ...more].join('; ');
}

export function problemInOneLine({ span, message, notes = [], hint }: Problem): string {
  const details = [
    ...notes.slice(0, MOST_IN_ONE_LINE).map((note) => note.message),
    ...(hint === undefined ? [] : [hint]),
  ];
  return `${span ? `${formatPlace(span)}: ` : ''}${message}${details.length > 0 ? ` (${details.join('; ')})` : ''}`;
}
