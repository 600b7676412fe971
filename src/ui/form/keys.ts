import { createInterface, emitKeypressEvents, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';

/** Arrow keys begin like Esc, and a slow line may deliver them in pieces. */
const ESCAPE_WAIT_MS = 50;

/** The keys of a terminal, in the bursts in which they arrive, until its input ends. It is raw meanwhile. */
export async function* keysFrom(stdin: NodeJS.ReadStream): AsyncGenerator<Key[], undefined> {
  if (stdin.readableEnded || stdin.destroyed) return;
  // Node's decoder stays on its stream for good, so it gets one of its own.
  const decoder = new PassThrough();
  emitKeypressEvents(decoder, createInterface({ input: new PassThrough(), escapeCodeTimeout: ESCAPE_WAIT_MS }));
  const waiting: Key[] = [];
  const input = { hasEnded: false };
  let previous: string | undefined;
  let wake = (): void => undefined;
  decoder.on('keypress', (_, key: Key) => {
    if (key.sequence !== '\n' || previous !== '\r') waiting.push(key);
    previous = key.sequence;
    wake();
  });
  const onData = (chunk: Buffer | string): void => void decoder.emit('data', chunk);
  const onEnd = (): void => {
    input.hasEnded = true;
    wake();
  };
  stdin.setRawMode(true);
  stdin.on('data', onData).on('end', onEnd).on('error', onEnd).resume();
  try {
    // An empty burst says that keys are no longer echoed.
    yield [];
    while (waiting.length > 0 || !input.hasEnded) {
      if (waiting.length > 0) yield waiting.splice(0);
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    if (stdin.isRaw) stdin.setRawMode(false);
    stdin.off('data', onData).off('end', onEnd).off('error', onEnd).pause();
  }
}
