import { displayPath } from '../../diagnostics/index.js';
import { decodeRuns, encodeRun, makeRoom } from '../history-format.js';
import type { RunRecord } from '../history.js';
import type { Warn } from '../store.js';
import { readIfPresent, replaceFile } from './disk.js';
import { joinLines, lineOf, splitLines, type Line } from './lines.js';

async function readLines(path: string): Promise<Line[]> {
  return splitLines(await readIfPresent(path));
}

export async function readHistory(path: string, warn: Warn | undefined): Promise<RunRecord[]> {
  const texts = (await readLines(path)).map(({ text }) => text);
  return decodeRuns(texts, displayPath(path), warn);
}

export async function addToHistory(path: string, run: RunRecord): Promise<void> {
  const text = encodeRun(run);
  const lines = await readLines(path);
  const { replaced, expired } = makeRoom(lines, { id: run.id, text });
  const added = lineOf(text);
  const kept = (replaced ? lines.with(lines.indexOf(replaced), added) : [...lines, added]).filter(
    (line) => !expired.has(line),
  );
  await replaceFile(path, joinLines(kept));
}
