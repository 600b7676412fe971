import type { Key } from 'node:readline';
import { quoted } from '../../diagnostics/index.js';
import type { Field, Form } from '../../language/constraints/form.js';
import { glyphsOf } from '../text/width.js';

const BUTTONS = ['undo', 'done'] as const;
const PAGE = 10;

/** The index of a field, or a button. */
export type Focus = number | (typeof BUTTONS)[number];

/** What keys do to a form. */
export class Editor {
  fields: readonly Field[];
  focus: Focus = 0;
  /** For the field in focus, and not yet set. A choice may be the empty text. */
  typed: string | undefined;
  /** Why the latest key did nothing. */
  complaint: string | undefined;
  outcome: 'done' | 'cancelled' | undefined;

  constructor(readonly form: Form) {
    this.fields = form.fields();
    this.focusOnOpenField(0);
  }

  get undoCount(): number {
    return this.form.answers().size;
  }

  get openFields(): Field[] {
    return this.fields.filter(({ value }) => value === undefined);
  }

  private get field(): Field | undefined {
    return typeof this.focus === 'number' ? this.fields[this.focus] : undefined;
  }

  press({ name, ctrl, meta, shift, sequence = '' }: Key): void {
    this.complaint = undefined;
    switch (ctrl ? `ctrl-${name ?? ''}` : name) {
      case 'escape':
      case 'ctrl-c':
      case 'ctrl-d':
        this.outcome = 'cancelled';
        return;
      case 'return':
      case 'enter':
        return this.enter();
      case 'ctrl-z':
        return this.undo();
      case 'tab':
        return this.move(shift ? -1 : 1);
      case 'up':
        return this.move(-1);
      case 'down':
        return this.move(1);
      case 'pageup':
      case 'pagedown':
        return this.turnPage(name === 'pageup' ? -PAGE : PAGE);
      case 'left':
      case 'right':
        return this.cycle(name === 'left' ? -1 : 1);
      case 'backspace':
        return this.edit((typed) => glyphsOf(typed).slice(0, -1).join(''));
      case 'ctrl-u':
        return this.edit(() => '');
      default:
        if (!meta && /^\P{Cc}+$/u.test(sequence)) this.edit((typed) => typed + sequence);
    }
  }

  private focusOn(focus: Focus): void {
    [this.focus, this.typed] = [focus, undefined];
  }

  private focusOnOpenField(from: number): void {
    const open = this.fields.flatMap(({ value }, index) => (value === undefined ? index : []));
    this.focusOn(open.find((index) => index >= from) ?? open[0] ?? 'done');
  }

  private move(step: number): void {
    const stops: Focus[] = [...this.fields.keys(), ...BUTTONS];
    this.focusOn(stops.at((stops.indexOf(this.focus) + step) % stops.length) ?? 'done');
  }

  private turnPage(step: number): void {
    const from = typeof this.focus === 'number' ? this.focus : this.fields.length;
    this.focusOn(Math.max(0, Math.min(from + step, this.fields.length - 1)));
  }

  /** The field in focus, if it can be given a value. */
  private openField(): Field | undefined {
    const { field } = this;
    if (field?.value === undefined) return field;
    const why = field.answered ? 'is set already' : 'has only one value left';
    this.complaint = `${quoted(field.path)} ${why}; undo to change it`;
    return undefined;
  }

  private edit(change: (typed: string) => string): void {
    if (this.openField()) this.typed = change(this.typed ?? '') || undefined;
  }

  private cycle(step: 1 | -1): void {
    if (!this.field) return this.focusOn(this.focus === 'undo' ? 'done' : 'undo');
    const field = this.openField();
    if (!field) return;
    const { choices } = field;
    if (!choices) {
      this.complaint = 'there are too many values to go through; type one';
      return;
    }
    const at = this.typed === undefined ? -1 : choices.indexOf(this.typed);
    this.typed = choices.at(at < 0 ? Math.min(step, 0) : (at + step) % choices.length);
  }

  private enter(): void {
    const { focus, field, typed } = this;
    if (focus === 'undo') this.undo();
    else if (focus === 'done' || !field) this.finish();
    else if (field.value !== undefined) this.focusOnOpenField(focus);
    else if (typed === undefined) this.complaint = `type a value${field.choices ? ', or choose one with ← →' : ''}`;
    else {
      this.complaint = this.form.set(field.path, typed);
      this.fields = this.form.fields();
      this.focusOnOpenField(focus);
    }
  }

  private undo(): void {
    const latest = [...this.form.answers().keys()].at(-1);
    if (!this.form.undo()) {
      this.complaint = 'there is nothing to undo';
      return;
    }
    this.fields = this.form.fields();
    // The button keeps the focus while it can be pressed again.
    if (this.focus !== 'undo' || this.undoCount === 0)
      this.focusOnOpenField(this.fields.findIndex(({ path }) => path === latest));
  }

  private finish(): void {
    const [open] = this.openFields;
    if (!open) this.outcome = 'done';
    else {
      this.focusOnOpenField(0);
      this.complaint = `${quoted(open.path)} needs a value first`;
    }
  }
}
