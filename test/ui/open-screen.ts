import { expect, vi } from 'vitest';
import { openScreen } from '../../src/ui/index.js';
import { terminal, visible } from './fake-terminal.js';

/** A screen on a fake terminal, and a way to wait for something to appear on it. */
export async function screenOn(options = {}) {
  // Ink reads these from the real environment, once, as it loads.
  vi.stubEnv('CI', undefined);
  vi.stubEnv('CONTINUOUS_INTEGRATION', undefined);
  const streams = terminal(options);
  const seen = () => visible(streams.stdout);
  return {
    ...streams,
    screen: await openScreen(streams),
    seen,
    shows: (text) => vi.waitFor(() => expect(seen()).toMatch(text), { timeout: 30_000, interval: 10 }),
  };
}
