import { readdirSync } from 'node:fs';

const LONGEST_COMPARED = 256;

/** Whether at most `edits` lead from one word to the other, past the given offsets. A swap of neighbours is one edit. */
function isWithin(edits: number, from: string, to: string, i = 0, j = 0): boolean {
  for (; i < from.length && from[i] === to[j]; i++) j++;
  const fromLeft = from.length - i;
  const toLeft = to.length - j;
  if (Math.abs(fromLeft - toLeft) > edits) return false;
  if (fromLeft === 0 || toLeft === 0) return true;
  if (edits === 0) return false;
  return (
    isWithin(edits - 1, from, to, i + 1, j + 1) ||
    isWithin(edits - 1, from, to, i + 1, j) ||
    isWithin(edits - 1, from, to, i, j + 1) ||
    (from[i] === to[j + 1] && from[i + 1] === to[j] && isWithin(edits - 1, from, to, i + 2, j + 2))
  );
}

/** The candidate that `word` is most likely a misspelling of. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const typed = word.toLowerCase();
  let best: string | undefined;
  // Any single letter is one edit from any other.
  let edits = Math.min(word.length - 1, 3, Math.max(1, Math.floor(word.length / 3)));
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > edits) continue;
    const lowered = candidate.toLowerCase();
    for (; isWithin(edits, typed, lowered); edits--) best = candidate;
  }
  return best;
}

/** A hint for a problem, if some candidate is near enough. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const meant = nearest(word, candidates);
  return meant === undefined ? undefined : `did you mean \`${meant}\`?`;
}

/** Candidates for a misspelt file name. Only for advice, so a folder that cannot be listed has none. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
