// The text of a decision. Each stands alone and names its version, so one that is damaged or newer costs only itself.
import * as v from 'valibot';
import { isMapping } from '../collections/index.js';
import { counted, shortened, warning } from '../diagnostics/index.js';
import type { Json, Seen } from '../fleet/index.js';
import { anyJson, FORMAT_VERSION } from './format.js';
import { DECISION_OUTCOMES, DECISION_TOPICS, type Decision } from './leader.js';
import type { Warn } from './store.js';

const LONGEST_MESSAGE = 1000;
/** Of a name, a step, or the JSON of a value. */
const LONGEST_PART = 200;
/** Of each of `seen`, `changes` and `steps`. */
const MOST_PARTS = 100;

const count = v.pipe(v.number(), v.safeInteger());
const decision = v.object({
  time: v.string(),
  topic: v.picklist(DECISION_TOPICS),
  subject: v.string(),
  outcome: v.picklist(DECISION_OUTCOMES),
  message: v.string(),
  seen: v.optional(v.custom<Seen>(isMapping)),
  changes: v.optional(v.array(v.object({ attribute: v.string(), from: anyJson, to: anyJson }))),
  steps: v.optional(v.array(v.string())),
  omitted: v.optional(v.object({ seen: count, changes: count, steps: count })),
});
const envelope = v.object({ version: v.literal(FORMAT_VERSION) });
const storedDecision = v.pipe(
  v.string(),
  v.parseJson(),
  v.check((json) => v.is(envelope, json)),
  decision,
);

const short = (text: string): string => shortened(text, LONGEST_PART);

/** A value that is too long becomes the beginning of its text. */
function shortValue(value: Json): Json {
  if (typeof value === 'string') return short(value);
  const text = JSON.stringify(value);
  return text.length > LONGEST_PART ? short(text) : (JSON.parse(text) as Json);
}

function abridged(whole: Decision): Decision {
  const readings = Object.entries(whole.seen ?? {});
  const seen = new Map(readings.slice(0, MOST_PARTS).map(([name, value]) => [short(name), shortValue(value)]));
  const beyond = (parts: readonly unknown[] = []): number => Math.max(parts.length - MOST_PARTS, 0);
  const omitted = { seen: readings.length - seen.size, changes: beyond(whole.changes), steps: beyond(whole.steps) };
  return {
    ...whole,
    subject: short(whole.subject),
    message: shortened(whole.message, LONGEST_MESSAGE),
    seen: whole.seen && Object.fromEntries(seen),
    changes: whole.changes
      ?.slice(0, MOST_PARTS)
      .map(({ attribute, from, to }) => ({ attribute: short(attribute), from: shortValue(from), to: shortValue(to) })),
    steps: whole.steps?.slice(0, MOST_PARTS).map(short),
    omitted: Object.values(omitted).some((left) => left > 0) ? omitted : whole.omitted,
  };
}

export function encodeDecision(whole: Decision): string {
  return JSON.stringify({ version: FORMAT_VERSION, ...v.parse(decision, abridged(whole)) });
}

/** `place` is where the texts lie, for the warning. */
export function decodeDecisions(texts: readonly string[], place: string, warn: Warn | undefined): Decision[] {
  const decisions = texts.flatMap((text) => {
    const result = v.safeParse(storedDecision, text, { abortEarly: true });
    return result.success ? [result.output] : [];
  });
  if (decisions.length < texts.length)
    warn?.(
      warning(`cannot read ${counted(texts.length - decisions.length, 'decision')} in ${place}`, {
        hint: 'what is damaged or from a newer sf hinders nothing, and makes way for later decisions in its turn',
      }),
    );
  return decisions;
}
