import { figure } from '../../diagnostics/index.js';
import { line, lineWidth, styled, type Line, type Part } from '../text/line.js';
import { MARGIN, table, type Row } from '../text/table.js';
import { indented, wrap } from '../text/wrap.js';
import { firstNames } from './phrases.js';

/** Says how a view may use the screen, and learns whether the view left something out. */
export class Page {
  private abridged = false;

  constructor(
    /** Infinite in a pipe. */
    readonly width: number,
    readonly full = false,
  ) {}

  /** Whether so many items are too many to list; the caller then has to summarise them. */
  overflows(count: number, most: number): boolean {
    const tooMany = !this.full && count > most;
    this.abridged ||= tooMany;
    return tooMany;
  }

  /** Call it once the rest of the view is built. */
  wayToTheRest(): Line[] {
    return this.abridged ? this.prose(styled('muted', 'This is a summary; --full or --json lists everything.')) : [];
  }

  prose(...parts: readonly Part[]): Line[] {
    return wrap(line(...parts), this.width);
  }

  /** Starts a new line between sentences rather than within one. */
  sentences(sentences: readonly Line[]): Line[] {
    const lines: Line[] = [];
    for (const sentence of sentences) {
      const last = lines.at(-1);
      if (last && lineWidth(last) + 1 + lineWidth(sentence) <= this.width)
        lines.splice(-1, 1, line(last, ' ', sentence));
      else lines.push(...this.prose(sentence));
    }
    return lines;
  }

  /** A quiet remark under a table. */
  aside(text: string): Line[] {
    return indented(styled('muted', text), this.width, MARGIN);
  }

  /** "a, b, c and 1,200 more". */
  names(names: readonly string[], most: number): string {
    return this.overflows(names.length, most + 1) ? firstNames(names, most) : names.join(', ');
  }

  /** A title over a table of the first few items; nothing if there are none. */
  section<T>(title: Line, items: readonly T[], row: (item: T) => Row, most = 10): Line[] {
    if (items.length === 0) return [];
    const shown = this.overflows(items.length, most + 1) ? items.slice(0, most) : items;
    return [
      ...this.prose(title),
      ...table(shown.map(row), this.width),
      ...(shown.length < items.length ? this.aside(`and ${figure(items.length - shown.length)} more`) : []),
    ];
  }
}
