// The text of a history record, and which records a store keeps. Each record stands alone and names its version and
// its kind, so one that is damaged or newer costs only itself.
import * as v from 'valibot';
import { groupBy, sumOf } from '../collections/index.js';
import { counted, shortened, warning } from '../diagnostics/index.js';
import { action, FORMAT_VERSION } from './format.js';
import type { RunRecord, StepCount, StepRecord } from './history.js';
import type { Warn } from './store.js';

const MOST_RECORDS = 1000;
const MOST_BYTES = 4 * 1024 * 1024;
const MOST_STEPS = 1000;
const LONGEST_ERROR = 500;

const outcome = v.picklist(['planned', 'done', 'failed', 'heldBack']);
const optionalText = v.optional(v.string());
const runRecord = v.object({
  id: v.string(),
  command: v.picklist(['apply', 'destroy', 'import', 'daemon']),
  user: v.string(),
  machine: v.string(),
  started: v.string(),
  ended: optionalText,
  outcome: v.picklist(['unfinished', 'complete', 'incomplete', 'interrupted']),
  plan: optionalText,
  steps: v.array(
    v.object({ action, vm: v.string(), host: v.string(), from: optionalText, outcome, error: optionalText }),
  ),
  omitted: v.optional(v.array(v.object({ action, outcome, count: v.pipe(v.number(), v.safeInteger()) }))),
});
const envelope = v.object({ version: v.literal(FORMAT_VERSION), kind: v.literal('run') });
const storedRun = v.pipe(
  v.string(),
  v.parseJson(),
  v.check((json) => v.is(envelope, json)),
  runRecord,
);

function decodeRun(text: string): RunRecord | undefined {
  const result = v.safeParse(storedRun, text, { abortEarly: true });
  return result.success ? result.output : undefined;
}

function withShortError(step: StepRecord): StepRecord {
  return step.error === undefined ? step : { ...step, error: shortened(step.error, LONGEST_ERROR) };
}

function tally(steps: readonly StepRecord[]): StepCount[] {
  return [...groupBy(steps, (step) => `${step.action} ${step.outcome}`).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ action, outcome }) => ({ action, outcome, count: alike.length })),
  );
}

/** Failures and deletions are what people look for, so those steps are the last to go. */
function abridged(run: RunRecord): RunRecord {
  const rank = (step: StepRecord): number => (step.outcome === 'failed' ? 0 : step.action === 'delete' ? 1 : 2);
  const ranked = run.steps.map((step, index) => ({ step, index })).sort((a, b) => rank(a.step) - rank(b.step));
  const kept = ranked.slice(0, MOST_STEPS).sort((a, b) => a.index - b.index);
  const omitted = [...(run.omitted ?? []), ...tally(ranked.slice(MOST_STEPS).map(({ step }) => step))];
  return {
    ...run,
    steps: kept.map(({ step }) => withShortError(step)),
    omitted: omitted.length > 0 ? omitted : undefined,
  };
}

export function encodeRun(run: RunRecord): string {
  return JSON.stringify({ version: FORMAT_VERSION, kind: 'run', ...v.parse(runRecord, abridged(run)) });
}

/** `place` is where the texts lie, for the warning. */
export function decodeRuns(texts: readonly string[], place: string, warn: Warn | undefined): RunRecord[] {
  const runs = texts.flatMap((text) => decodeRun(text) ?? []);
  if (runs.length < texts.length)
    warn?.(
      warning(`cannot read ${counted(texts.length - runs.length, 'record')} of the history in ${place}`, {
        hint: 'what is damaged or from a newer sf is left as it is, and hinders no run; upgrade sf, or remove it there',
      }),
    );
  return runs;
}

/**
 * Which stored record `text` replaces, and which old ones must go to keep the history within its limits. A record
 * that this sf cannot read is never either.
 */
export function makeRoom<Stored extends { readonly text: string }>(
  stored: readonly Stored[],
  { id, text }: { id: string; text: string },
): { replaced: Stored | undefined; expired: Set<Stored> } {
  const ours = stored.flatMap((record) => {
    const run = decodeRun(record.text);
    return run ? [{ record, id: run.id, bytes: Buffer.byteLength(record.text) + 1 }] : [];
  });
  const replaced = ours.findLast((each) => each.id === id);
  const others = ours.filter((each) => each !== replaced);
  const expired = new Set<Stored>();
  let excess = sumOf(others, ({ bytes }) => bytes) + Buffer.byteLength(text) + 1 - MOST_BYTES;
  for (const { record, bytes } of others) {
    if (excess <= 0 && others.length - expired.size < MOST_RECORDS) break;
    expired.add(record);
    excess -= bytes;
  }
  return { replaced: replaced?.record, expired };
}
