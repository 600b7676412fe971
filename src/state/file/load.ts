import { damaged, decodeLine, decodeState, LOSS, NOTHING_SAVED, type Place } from '../format.js';
import { replay } from '../replay.js';
import type { State } from '../store.js';
import { placeOf, readIfPresent } from './disk.js';
import { isJson } from './lines.js';
import type { StatePaths } from './paths.js';

export interface Loaded {
  readonly state: State;
  /** The latest that either file has. */
  readonly generation: number;
  /** If the journal stops in the middle of a line, what it must hold before anything is appended. */
  readonly mendedJournal: string | undefined;
}

/** Strict, since guessing at another encoding would turn one bad byte into other names for hosts and VMs. */
function textOf(bytes: Buffer, place: Place): string {
  try {
    // Streaming holds back a last character that was cut in two.
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true }).replace(/\r\n?/g, '\n');
  } catch {
    throw damaged(place, 'it is not UTF-8 text');
  }
}

/** A write that was cut short was never acknowledged, so its half of a line is dropped. */
function wholeLines(bytes: Buffer, place: Place): { text: string; torn: boolean } {
  const text = textOf(bytes, place);
  const end = text.lastIndexOf('\n') + 1;
  const torn = bytes.length > 0 && bytes.at(-1) !== 0x0a;
  return { text: isJson(text.slice(end)) ? `${text}\n` : text.slice(0, end), torn };
}

function decode(paths: StatePaths, stateBytes: Buffer | undefined, journalBytes: Buffer | undefined): Loaded {
  const [state, journal] = [placeOf(paths.state, LOSS.state), placeOf(paths.journal, LOSS.journal)];
  const saved = stateBytes ? decodeState(textOf(stateBytes, state), state) : NOTHING_SAVED;
  const { text, torn } = wholeLines(journalBytes ?? Buffer.alloc(0), journal);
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

const same = (one?: Buffer, other?: Buffer): boolean => (one && other ? one.equals(other) : one === other);

/** Reads the files every time, since their times and sizes can miss a change, but decodes only what is new. */
export function stateLoader(paths: StatePaths): () => Promise<Loaded> {
  let last: { state: Buffer | undefined; journal: Buffer | undefined; loaded: Loaded } | undefined;
  return async () => {
    // In this order, a save between the two reads only makes the lines out of date, and their generation shows that.
    const journal = await readIfPresent(paths.journal);
    const state = await readIfPresent(paths.state);
    if (!last || !same(last.state, state) || !same(last.journal, journal))
      last = { state, journal, loaded: decode(paths, state, journal) };
    return last.loaded;
  };
}
