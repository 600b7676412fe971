// Nothing here may import React or Ink statically: `--json` and piped output must not pay for them.
import { loadInk } from './load-ink.js';
import { plainScreen } from './plain-screen.js';
import type { Screen } from './screen.js';
import { takesAnimation, type Terminal } from './terminal.js';

export type { FleetView, PlanView, Screen, StatusView } from './screen.js';
export type { Terminal } from './terminal.js';
export { plainScreen };

/** Ink on a terminal that can be redrawn; plain lines anywhere else. */
export async function openScreen(terminal: Terminal): Promise<Screen> {
  if (!takesAnimation(terminal)) return plainScreen(terminal);
  const { inkScreen } = await loadInk(() => import('./ink/ink-screen.js'));
  return inkScreen(terminal);
}
