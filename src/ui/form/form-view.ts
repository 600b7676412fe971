import { figure } from '../../diagnostics/index.js';
import type { Field } from '../../language/constraints/form.js';
import { BLANK, DOT, joined, line, lineWidth, spaces, styled, type Line } from '../text/line.js';
import { GAP, MARGIN } from '../text/table.js';
import { abbreviated, glyphsOf, textWidth } from '../text/width.js';
import { clipped, wrap } from '../text/wrap.js';
import type { Editor, Focus } from './editor.js';

const MARK_WIDTH = 2;
const CURSOR = styled('active', '█');
/** With the mark that clipping puts after it. */
const CURSOR_ROOM = 2;
const MOST_NOTE_ROWS = 3;
/** A list that is shorter than this is hard to find one's way in. */
const FEWEST_FIELD_ROWS = 3;

const safe = (text: string): string => line(text)[0]?.text ?? '';

/** The form within `width` and `height`. Where rows are short, the least needed parts go first. */
export function formLines(editor: Editor, width: number, height: number): Line[] {
  const rows = fieldRows(editor, width);
  let spare = height - 1;
  const take = (lines: readonly Line[]): Line[] => {
    const taken = lines.slice(0, spare);
    spare -= taken.length;
    return taken;
  };
  const { complaint, focus } = editor;
  const refusal = take(complaint === undefined ? [] : noteLines(line(styled('harm', '✗'), ' ', complaint), width));
  const buttons = take([buttonLine(editor)]);
  const keys = take(keyLines(editor, width));
  const title = take([titleLine(editor)]);
  const early = take(rows.slice(1, FEWEST_FIELD_ROWS));
  const note = refusal.length > 0 ? refusal : take(overflowLines(editor, rows, width));
  const [above, below] = [take([BLANK]), take([BLANK])];
  const list = scrolled(rows, focus, 1 + early.length + spare);
  return [...title, ...above, ...list, ...below, ...note, ...buttons, ...keys].map((each) => clipped(each, width));
}

function titleLine({ form, fields, openFields }: Editor): Line {
  const progress = `${figure(fields.length - openFields.length)} of ${figure(fields.length)} set`;
  return line(styled('strong', `Values for ${form.title}`), DOT, styled('muted', progress));
}

function fieldRows({ fields, focus, typed }: Editor, width: number): Line[] {
  const room = width - MARGIN - MARK_WIDTH - GAP;
  const names = abbreviated(
    fields.map(({ path }) => safe(path)),
    Math.max(2, Math.floor(room / 2)),
  );
  const column = names.reduce((most, name) => Math.max(most, textWidth(name)), 0);
  return fields.map((field, index) => {
    const name = names[index] ?? '';
    const inFocus = index === focus;
    const mark = inFocus ? styled('active', '›') : field.value === undefined ? ' ' : styled('good', '✓');
    const label = line(styled(inFocus ? 'strong' : 'plain', name), spaces(column - textWidth(name) + GAP));
    const entry = inFocus && field.value === undefined && line(endOf(typed ?? '', room - column - CURSOR_ROOM), CURSOR);
    return line(spaces(MARGIN), mark, ' ', label, joined([entry, stateOf(field)], spaces(GAP)));
  });
}

function stateOf({ value, answered, possible }: Field): Line {
  if (value === undefined) return styled('muted', possible);
  return joined([styled('good', value), !answered && styled('muted', 'the only value left')], spaces(GAP));
}

/** The cursor must stay in sight. */
function endOf(typed: string, width: number): string {
  const text = safe(typed);
  if (textWidth(text) <= width) return text;
  const glyphs = glyphsOf(text).slice(-Math.max(1, width));
  while (glyphs.length > 0 && textWidth(glyphs.join('')) >= width) glyphs.shift();
  return `…${glyphs.join('')}`;
}

/** Keeps the focus in the middle, and says how many rows are out of sight. */
function scrolled(rows: readonly Line[], focus: Focus, height: number): readonly Line[] {
  if (rows.length <= height) return rows;
  const at = typeof focus === 'number' ? focus : rows.length - 1;
  const start = Math.max(0, Math.min(at - Math.floor(height / 2), rows.length - height));
  const shown = rows.slice(start, start + height);
  if (height < FEWEST_FIELD_ROWS) return shown;
  const more = (text: string): Line => line(spaces(MARGIN + MARK_WIDTH), styled('muted', text));
  const after = rows.length - start - height;
  if (start > 0) shown[0] = more(`${figure(start + 1)} more above`);
  if (after > 0) shown[height - 1] = more(`${figure(after + 1)} more below`);
  return shown;
}

/** The values of the field in focus, if its row has no room for them. */
function overflowLines({ fields, focus }: Editor, rows: readonly Line[], width: number): Line[] {
  const field = typeof focus === 'number' && lineWidth(rows[focus] ?? BLANK) > width ? fields[focus] : undefined;
  return field ? noteLines(styled('muted', field.value ?? field.possible), width) : [];
}

function noteLines(note: Line, width: number): Line[] {
  const lines = wrap(note, width - MARGIN, MARK_WIDTH);
  // The last row takes in the next one, so that clipping marks it as cut.
  const last = joined(lines.slice(MOST_NOTE_ROWS - 1, MOST_NOTE_ROWS + 1), ' ');
  return [...lines.slice(0, MOST_NOTE_ROWS - 1), ...(last.length > 0 ? [last] : [])].map((each) =>
    line(spaces(MARGIN), each),
  );
}

function buttonLine({ focus, undoCount, openFields }: Editor): Line {
  const button = (own: Focus, label: string, isEnabled: boolean): Line =>
    own === focus ? styled('active', `› [${label}]`) : line('  ', styled(isEnabled ? 'plain' : 'muted', `[${label}]`));
  const undo = button('undo', `Undo ${figure(undoCount)}`, undoCount > 0);
  return line(spaces(MARGIN), undo, ' ', button('done', 'Done', openFields.length === 0));
}

function keyLines({ focus }: Editor, width: number): Line[] {
  const onField = typeof focus === 'number';
  const keys = [
    ['Enter', onField ? 'set' : focus],
    ...(onField ? [['←→', 'choose']] : []),
    ['↑↓ Tab', 'move'],
    ['Ctrl-Z', 'undo'],
    ['Esc', 'cancel'],
  ] as const;
  const lines: Line[] = [];
  for (const [key, meaning] of keys) {
    const hint = line(key, styled('muted', ` ${meaning}`));
    const longer = line(lines.at(-1) ?? BLANK, DOT, hint);
    if (lines.length > 0 && lineWidth(longer) <= width) lines.splice(-1, 1, longer);
    else lines.push(hint);
  }
  return lines;
}
