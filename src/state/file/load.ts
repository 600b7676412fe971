import { decodeText } from '../../diagnostics/index.js';
import { replay } from '../replay.js';
import type { StoredState } from '../store.js';
import { readIfPresent } from './disk.js';
import { damaged, decodeLine, decodeState, type SavedState } from './format.js';
import type { StatePaths } from './paths.js';

export interface Loaded {
  readonly state: StoredState;
  /** The latest that either file has. */
  readonly generation: number;
  /** If the journal stops in the middle of a line, what it must hold before anything is appended. */
  readonly mendedJournal: string | undefined;
}

const NOTHING_SAVED: SavedState = { generation: 0, hosts: [], vms: new Map() };

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** A write that was cut short was never acknowledged, so its half of a line is dropped. */
function wholeLines(bytes: Buffer, path: string): { text: string; torn: boolean } {
  let text: string;
  try {
    // Streaming holds back a character that was cut in two.
    text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
  } catch {
    throw damaged(path, 'it is not UTF-8 text');
  }
  const end = text.lastIndexOf('\n') + 1;
  const torn = bytes.length > 0 && bytes.at(-1) !== 0x0a;
  return { text: isJson(text.slice(end)) ? `${text}\n` : text.slice(0, end), torn };
}

export async function load(paths: StatePaths): Promise<Loaded> {
  // In this order, a save between the two reads only makes the lines out of date, and their generation shows that.
  const journalBytes = await readIfPresent(paths.journal);
  const stateBytes = await readIfPresent(paths.state);

  const saved = stateBytes ? decodeState(decodeText(stateBytes), paths.state) : NOTHING_SAVED;
  const { text, torn } = wholeLines(journalBytes ?? Buffer.alloc(0), paths.journal);
  const lines = text
    .split('\n')
    .flatMap((line, index) => (line.trim() === '' ? [] : [decodeLine(line, paths.journal, index + 1)]))
    .filter((line) => line.generation >= saved.generation);
  const entries = lines.map((line) => line.entry);
  return {
    state: replay(saved, entries),
    generation: lines.reduce((latest, line) => Math.max(latest, line.generation), saved.generation),
    mendedJournal: torn ? text : undefined,
  };
}
