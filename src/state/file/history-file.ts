import { isUtf8 } from 'node:buffer';
import { displayPath } from '../../diagnostics/index.js';
import { decodeRuns, encodeRun, makeRoom } from '../history-format.js';
import type { RunRecord } from '../history.js';
import type { Warn } from '../store.js';
import { readIfPresent, replaceFile } from './disk.js';

/** The bytes are kept, so that a line which is not even text is written back as it was. */
interface Line {
  readonly bytes: Buffer;
  readonly text: string;
}

const NEWLINE = Buffer.from('\n');

async function readLines(path: string): Promise<Line[]> {
  const content = (await readIfPresent(path))?.toString('latin1') ?? '';
  return (content.match(/[^\r\n]+/g) ?? []).map((line) => {
    const bytes = Buffer.from(line, 'latin1');
    return { bytes, text: isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, '') : '' };
  });
}

export async function readHistory(path: string, warn: Warn | undefined): Promise<RunRecord[]> {
  const texts = (await readLines(path)).map(({ text }) => text);
  return decodeRuns(texts, displayPath(path), warn);
}

export async function addToHistory(path: string, run: RunRecord): Promise<void> {
  const text = encodeRun(run);
  const lines = await readLines(path);
  const { replaced, expired } = makeRoom(lines, { id: run.id, text });
  const added = { bytes: Buffer.from(text), text };
  const kept = (replaced ? lines.with(lines.indexOf(replaced), added) : [...lines, added]).filter(
    (line) => !expired.has(line),
  );
  await replaceFile(path, Buffer.concat(kept.flatMap(({ bytes }) => [bytes, NEWLINE])));
}
