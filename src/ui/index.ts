// Nothing here may import React or Ink statically: `--json` and piped output must not pay for them.
import { plainScreen } from './plain-screen.js';
import type { Screen } from './screen.js';
import { takesAnimation, type Terminal } from './terminal.js';

export type { FleetView, PlanView, Screen, StatusView } from './screen.js';
export type { Terminal } from './terminal.js';
export { plainScreen };

/** Ink on a terminal that can be redrawn; plain lines anywhere else. */
export async function openScreen(terminal: Terminal): Promise<Screen> {
  if (!takesAnimation(terminal)) return plainScreen(terminal);
  // React picks its slow development build unless told otherwise as it loads. Workloads must not inherit the setting.
  const unset = process.env.NODE_ENV === undefined;
  if (unset) process.env.NODE_ENV = 'production';
  try {
    const { inkScreen } = await import('./ink/ink-screen.js');
    return inkScreen(terminal);
  } finally {
    if (unset) delete process.env.NODE_ENV;
  }
}
