export interface SourceFile {
  /** Absolute for a file on disk. */
  readonly path: string;
  /** Decoded, with `\n` line ends. */
  readonly text: string;
  /** It was not Unicode, and was read as Windows-1252. */
  readonly guessedEncoding?: boolean;
  /** The directive that brought it in. A file that is included twice is two of these. */
  readonly includedAt?: Span;
}

/** Offsets into a file's text; `end` is exclusive. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** The same for one place in a file that is included twice, and so parsed twice. */
export function placeKey({ file, start }: Span): string {
  return `${file.path}:${start}`;
}

export interface Position {
  /** From 1. */
  readonly line: number;
  /** From 1. */
  readonly column: number;
  readonly lineText: string;
}

const lineStartsByFile = new WeakMap<SourceFile, number[]>();

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    starts = [0];
    for (let at = file.text.indexOf('\n'); at >= 0; at = file.text.indexOf('\n', at + 1)) starts.push(at + 1);
    lineStartsByFile.set(file, starts);
  }
  return starts;
}

export function positionOf({ file, start }: Span): Position {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= start) low = middle;
    else high = middle - 1;
  }
  const lineStart = starts[low] ?? 0;
  const lineEnd = (starts[low + 1] ?? file.text.length + 1) - 1;
  return { line: low + 1, column: start - lineStart + 1, lineText: file.text.slice(lineStart, lineEnd) };
}
