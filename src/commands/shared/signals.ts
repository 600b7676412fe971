import { STOP_SIGNALS } from '../../ui/interrupt.js';

interface Notices {
  readonly stopping?: (signal: string) => void;
  readonly abandoning: () => void;
}

/** The first signal lets the running steps finish; the second ends the process, and the journal says what had begun. */
export function stopOnSignals(notices: Notices): { stop: AbortSignal; abandon: AbortSignal; release: () => void } {
  const [stopping, abandoning] = [new AbortController(), new AbortController()];
  const onSignal = (signal: string): void => {
    if (!stopping.signal.aborted) {
      notices.stopping?.(signal);
      return stopping.abort();
    }
    abandoning.abort();
    notices.abandoning();
    process.exit(1);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  const release = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
  return { stop: stopping.signal, abandon: abandoning.signal, release };
}
