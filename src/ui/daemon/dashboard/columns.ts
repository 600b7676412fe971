import { BLANK, joined, line, lineWidth, spaces, widest, type Line } from '../../text/line.js';
import { GAP, MARGIN } from '../../text/table.js';
import { abbreviated } from '../../text/width.js';

/** One line for each row, however long: unlike a table, the dashboard has no room to wrap. */
export function columns(rows: readonly (readonly Line[])[]): Line[] {
  const count = Math.max(0, ...rows.map((cells) => cells.length));
  const widths = Array.from({ length: count }, (_, at) => widest(rows.map((cells) => cells[at] ?? BLANK)));
  return rows.map((cells) => {
    const padded = cells.map((cell, at) =>
      at === cells.length - 1 ? cell : line(cell, spaces((widths[at] ?? 0) - lineWidth(cell))),
    );
    return line(spaces(MARGIN), joined(padded, spaces(GAP)));
  });
}

/** Names take a quarter of the width at most. */
export function nameCells(names: readonly string[], width: number): Line[] {
  return abbreviated(names, Math.max(8, Math.floor(width / 4))).map((name) => line(name));
}

/** Only its start can be seen, and a provider's error may be pages long. */
export const brief = (text: string): string => text.slice(0, 1000);
