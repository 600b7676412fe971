import type { Form } from '../../language/constraints/form.js';
import { Stage } from '../ink/stage.js';
import { columnsOf, type Terminal } from '../terminal.js';
import { Editor } from './editor.js';
import { formLines } from './form-view.js';
import { keysFrom } from './keys.js';

/** Has the user give every field a value, and then takes the form off the screen. False if that was cancelled. */
export async function fillIn(terminal: Terminal, form: Form): Promise<boolean> {
  const { stdin, stdout } = terminal;
  const editor = new Editor(form);
  const stage = new Stage(terminal);
  const draw = (): void => stage.draw([], formLines(editor, columnsOf(stdout), stage.height));
  stdout.on('resize', draw);
  try {
    for await (const keys of keysFrom(stdin)) {
      for (const key of keys) {
        editor.press(key);
        if (editor.outcome) return editor.outcome === 'done';
      }
      draw();
    }
    return false;
  } finally {
    stdout.off('resize', draw);
    stage.clear();
  }
}
