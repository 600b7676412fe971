import { writeSync } from 'node:fs';
import { causeOf, errorCode } from '../../diagnostics/index.js';
import type { Terminal } from '../terminal.js';

const FULL_PIPE_MS = 5;

function writeFully(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (thrown) {
      if (errorCode(thrown) !== 'EAGAIN') throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_MS);
    }
  }
}

/**
 * Writes to stdout before it returns. The stream would queue what a slow reader has not taken, without limit, and lose
 * it at `process.exit`. A log that cannot be written is no reason to stop looking after a fleet.
 */
export function logSink({ stdout, stderr }: Terminal): (text: string) => void {
  const fd = 'fd' in stdout && typeof stdout.fd === 'number' ? stdout.fd : undefined;
  let failing = false;
  return (text) => {
    try {
      if (fd === undefined) stdout.write(text);
      else writeFully(fd, text);
      failing = false;
    } catch (thrown) {
      if (!failing && errorCode(thrown) !== 'EPIPE')
        stderr.write(`warning: cannot write the log, so lines are being lost: ${causeOf(thrown)}\n`);
      failing = true;
    }
  };
}
