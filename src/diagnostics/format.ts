import { isAbsolute, relative } from 'node:path';
import type { Problem } from './problem.js';
import { positionOf, type Span } from './source.js';
import { printable } from './words.js';

export type Paint = (role: 'error' | 'warning' | 'place' | 'frame' | 'hint', text: string) => string;

const unpainted: Paint = (_, text) => text;
const FRAME_WIDTH = 100;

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

export function formatProblem(problem: Problem, paint: Paint = unpainted): string {
  const entry = (label: string, message: string, mark: (text: string) => string, span?: Span): string[] => [
    `${span ? `${paint('place', `${formatPlace(span)}:`)} ` : ''}${mark(`${label}:`)} ${printable(message)}`,
    ...(span ? codeFrame(span, mark, paint) : []),
  ];
  const details = (problem.notes ?? []).flatMap((note) =>
    entry('note', note.message, (text) => paint('hint', text), note.span),
  );
  if (problem.hint !== undefined) details.push(`${paint('hint', 'hint:')} ${printable(problem.hint)}`);
  return [
    ...entry(problem.severity, problem.message, (text) => paint(problem.severity, text), problem.span),
    ...details.map((line) => `  ${line}`),
  ].join('\n');
}

export interface ProblemJson {
  readonly severity: Problem['severity'];
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string | undefined;
}

export function problemToJson({ severity, message, span, hint }: Problem): ProblemJson {
  if (!span) return { severity, message, hint };
  const { line, column } = positionOf(span);
  return { severity, message, file: displayPath(span.file.path), line, column, hint };
}
