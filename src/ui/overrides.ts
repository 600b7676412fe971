import { writeLines } from './plain-screen.js';
import { columnsOf, type Terminal } from './terminal.js';
import { overridesLines, type OverridesView } from './views/overrides-view.js';

export function showOverrides({ stdout, env }: Terminal, view: OverridesView): void {
  writeLines(stdout, env, overridesLines(view, columnsOf(stdout)));
}
