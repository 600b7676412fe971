import { BLANK, joined, line, lineWidth, spaces, widest, type Line } from './line.js';
import { indented, longestWord, wrap } from './wrap.js';

/** Cells that line up, then free text that wraps under its own column. */
export interface Row {
  readonly cells: readonly Line[];
  readonly tail?: Line;
}

export const MARGIN = 2;
export const GAP = 2;
/** Prose is hard to read in a narrower column. */
export const TAIL_ROOM = 26;
/** In a pipe, one very long name must not pad every other row. */
const PIPE_CELL_ROOM = 200;

const spanOf = (columns: readonly number[]): number =>
  columns.reduce((sum, width) => sum + (width > 0 ? width + GAP : 0), MARGIN);

/** Narrows the widest column to its next widest cell, again and again, until the columns fit. */
function fitColumns(cellWidths: readonly (readonly number[])[], room: number): number[] {
  const choices = cellWidths.map((widths) => [...widths]);
  for (;;) {
    const columns = choices.map((widths) => widths.at(-1) ?? 0);
    if (spanOf(columns) <= Math.max(room, MARGIN)) return columns;
    choices[columns.indexOf(Math.max(...columns))]?.pop();
  }
}

function aligned(cells: readonly Line[], columns: readonly number[]): Line {
  const padded = columns.map((width, index) => {
    const cell = cells[index] ?? BLANK;
    return width > 0 && line(cell, spaces(width - lineWidth(cell)));
  });
  return line(spaces(MARGIN), joined(padded, spaces(GAP)));
}

/** For each column, the widths that its cells have, from the narrowest. */
function cellWidthsOf(rows: readonly Row[]): number[][] {
  return (rows[0]?.cells ?? []).map((_, index) =>
    [...new Set(rows.map(({ cells }) => lineWidth(cells[index] ?? BLANK)))].sort((a, b) => a - b),
  );
}

/** What the rows take if nothing wraps. */
export function naturalWidth(rows: readonly Row[]): number {
  const columns = cellWidthsOf(rows).map((widths) => widths.at(-1) ?? 0);
  return spanOf([...columns, widest(rows.map(({ tail }) => tail ?? BLANK))]) - GAP;
}

/**
 * Chooses columns that suit `rows` and returns what draws a row in them. Nothing is ever cut off: a row that is too
 * long for the columns is stacked, with its tail below its cells. If many rows are, all are, to look alike.
 */
export function layOut(rows: readonly Row[], width: number, tailRoom: number): (row: Row) => Line[] {
  const cellWidths = cellWidthsOf(rows);
  const natural = cellWidths.map((widths) => widths.at(-1) ?? 0);
  const columns = fitColumns(cellWidths, width === Infinity ? PIPE_CELL_ROOM : width + (tailRoom ? -tailRoom : GAP));
  const fits = ({ cells }: Row): boolean => cells.every((cell, index) => lineWidth(cell) <= (columns[index] ?? 0));
  const mostlyFit = rows.filter(fits).length >= rows.length * 0.6;
  const tailAt = spanOf(columns);
  const firstColumn = spanOf(natural.slice(0, 1)) <= width / 4 ? natural.slice(0, 1) : [];
  const hang = Math.max(spanOf(firstColumn), MARGIN + GAP);

  const runOn = (cells: readonly Line[]): Line =>
    aligned(
      cells,
      cells.map((cell, index) => firstColumn[index] ?? lineWidth(cell)),
    );
  const stacked = ({ cells, tail = BLANK }: Row): Line[] => {
    if (width === Infinity) return [joined([runOn(cells), tail], spaces(GAP))];
    const head = spanOf(natural) - GAP <= width ? [aligned(cells, natural)] : wrap(runOn(cells), width, hang);
    return tail.length > 0 ? [...head, ...indented(tail, width, hang)] : head;
  };
  return (row) => {
    const { cells, tail = BLANK } = row;
    const room = width - tailAt;
    const splitsWord = lineWidth(tail) > room && longestWord(tail) > room && tailAt > hang;
    if (!mostlyFit || !fits(row) || splitsWord) return stacked(row);
    const [first = BLANK, ...rest] = wrap(tail, room);
    const head = line(aligned(cells, columns), first.length > 0 && spaces(GAP), first);
    return [head, ...rest.map((each) => line(spaces(tailAt), each))];
  };
}

export function table(rows: readonly Row[], width: number, tailRoom = TAIL_ROOM): Line[] {
  const longestTail = widest(rows.map(({ tail }) => tail ?? BLANK));
  return rows.flatMap(layOut(rows, width, Math.min(tailRoom, longestTail)));
}
