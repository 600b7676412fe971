import { writeLines } from './plain-screen.js';
import { columnsOf, type Terminal } from './terminal.js';
import { historyLines, type HistoryView } from './views/history-view.js';

/** Nothing in it is redrawn, so even a terminal gets it without Ink. */
export function showHistory({ stdout, env }: Terminal, view: HistoryView): void {
  writeLines(stdout, env, historyLines(view, columnsOf(stdout)));
}
