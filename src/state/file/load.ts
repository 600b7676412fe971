import { displayPath } from '../../diagnostics/index.js';
import { damaged, decodeLine, decodeState, NOTHING_SAVED, type Place } from '../format.js';
import { replay } from '../replay.js';
import type { State } from '../store.js';
import { readIfPresent } from './disk.js';
import type { StatePaths } from './paths.js';

export interface Loaded {
  readonly state: State;
  /** The latest that either file has. */
  readonly generation: number;
  /** If the journal stops in the middle of a line, what it must hold before anything is appended. */
  readonly mendedJournal: string | undefined;
}

function placeOf(path: string): Place {
  return { name: displayPath(path), restore: 'restore the file', discard: 'move it aside' };
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Strict, since guessing at another encoding would turn one bad byte into other names for hosts and VMs. */
function textOf(bytes: Buffer, path: string): string {
  try {
    // Streaming holds back a last character that was cut in two.
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true }).replace(/\r\n?/g, '\n');
  } catch {
    throw damaged(placeOf(path), 'it is not UTF-8 text');
  }
}

/** A write that was cut short was never acknowledged, so its half of a line is dropped. */
function wholeLines(bytes: Buffer, path: string): { text: string; torn: boolean } {
  const text = textOf(bytes, path);
  const end = text.lastIndexOf('\n') + 1;
  const torn = bytes.length > 0 && bytes.at(-1) !== 0x0a;
  return { text: isJson(text.slice(end)) ? `${text}\n` : text.slice(0, end), torn };
}

export async function load(paths: StatePaths): Promise<Loaded> {
  // In this order, a save between the two reads only makes the lines out of date, and their generation shows that.
  const journalBytes = await readIfPresent(paths.journal);
  const stateBytes = await readIfPresent(paths.state);

  const saved = stateBytes ? decodeState(textOf(stateBytes, paths.state), placeOf(paths.state)) : NOTHING_SAVED;
  const { text, torn } = wholeLines(journalBytes ?? Buffer.alloc(0), paths.journal);
  const journal = placeOf(paths.journal);
  const lines = text
    .split('\n')
    .flatMap((line, index) => (line.trim() === '' ? [] : [decodeLine(line, journal, `line ${index + 1}`)]))
    .filter((line) => line.generation >= saved.generation);
  const entries = lines.map((line) => line.entry);
  return {
    state: replay(saved, entries),
    generation: lines.reduce((latest, line) => Math.max(latest, line.generation), saved.generation),
    mendedJournal: torn ? text : undefined,
  };
}
