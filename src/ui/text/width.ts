// How many terminal cells a text takes. Nearly all text is one cell a character, and skips the slow path.
const ONE_CELL_EACH = /^[ -~·→…█░✓✗–]*$/;
const NO_CELL = /^[\p{Mark}\p{Default_Ignorable_Code_Point}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\uFE0F/u;
const EAST_ASIAN_WIDE =
  /^[\u1100-\u115F\u2E80-\u303E\u3041-\uA4CF\uA960-\uA97F\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF01-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}]/u;

let segmenter: Intl.Segmenter | undefined;

/** What a reader takes for single characters; text may be cut between them only. */
export function glyphsOf(text: string): string[] {
  if (ONE_CELL_EACH.test(text)) return text.split('');
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function glyphWidth(glyph: string): number {
  if (NO_CELL.test(glyph)) return 0;
  return EMOJI.test(glyph) || EAST_ASIAN_WIDE.test(glyph) ? 2 : 1;
}

export function textWidth(text: string): number {
  return ONE_CELL_EACH.test(text) ? text.length : glyphsOf(text).reduce((sum, glyph) => sum + glyphWidth(glyph), 0);
}

function takeGlyphs(glyphs: readonly string[], width: number): string[] {
  let used = 0;
  const firstOver = glyphs.findIndex((glyph) => (used += glyphWidth(glyph)) > width);
  return glyphs.slice(0, firstOver < 0 ? glyphs.length : firstOver);
}

/** The longest start of a text that fits. */
export function startOf(text: string, width: number): string {
  return takeGlyphs(glyphsOf(text), width).join('');
}

function shortened(name: string, width: number, shareOfStart: number): string {
  if (textWidth(name) <= width) return name;
  const start = startOf(name, Math.floor((width - 1) * shareOfStart));
  const end = takeGlyphs(glyphsOf(name).reverse(), width - 1 - textWidth(start));
  return `${start}…${end.reverse().join('')}`;
}

/** Cuts the names' ends, middles or starts, whichever leaves the most of them distinct. */
export function abbreviated(names: readonly string[], width: number): string[] {
  return [1, 0.5, 0]
    .map((shareOfStart) => names.map((name) => shortened(name, width, shareOfStart)))
    .reduce((best, next) => (new Set(next).size > new Set(best).size ? next : best));
}
