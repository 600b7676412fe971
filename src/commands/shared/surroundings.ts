import { readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { errorCode, printable } from '../../diagnostics/index.js';
import type { Surroundings } from '../../language/index.js';

const [STDIN, STDERR] = [0, 2];
const POLL_MS = 25;
const LONGEST_LINE_BYTES = 65_536;

/** Node makes a terminal non-blocking as soon as any module looks at `process.stdin`. */
function readWhenReady(into: Buffer): number {
  for (;;) {
    try {
      return readSync(STDIN, into);
    } catch (thrown) {
      if (errorCode(thrown) !== 'EAGAIN') throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
    }
  }
}

/** Evaluation is synchronous, so this blocks. A terminal hands over one whole line at a time. */
function ask(question: string): string | undefined {
  if (!isatty(STDIN) || !isatty(STDERR)) return undefined;
  process.stderr.write(`${printable(question.trim())} `);
  const line = Buffer.alloc(LONGEST_LINE_BYTES);
  const text = line.toString('utf8', 0, readWhenReady(line));
  if (!text.endsWith('\n')) process.stderr.write('\n');
  return text === '' ? undefined : text.replace(/\r?\n$/, '');
}

export function liveSurroundings(): Surroundings {
  const answers = new Map<string, string | undefined>();
  const seed = BigInt(Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
  return {
    now: new Date(),
    seed: () => seed,
    ask: (question, asker) => {
      if (!answers.has(asker)) answers.set(asker, ask(question));
      return answers.get(asker);
    },
  };
}
