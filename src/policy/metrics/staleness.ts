// An answer bears the time of its evaluation, not that of its samples, and `timestamp()` gives a sample's own time only
// for a bare selector. `lookback_delta` is no cure: servers before 2.43 ignore it, and later ones drop an old series
// from a sum without a word. So a second query asks about each selector of the first.
import { quoted } from '../../diagnostics/index.js';
import { formatDuration } from '../../fleet/index.js';
import type { Series } from './answers.js';
import { selectorsIn, type Selector } from './selectors.js';

/** How far back a server looks for a sample, unless it is told otherwise. */
export const USUAL_LOOKBACK_MS = 300_000;

const LABEL = 'sf_stale';
/** `timestamp()` drops the name, and fails if series differ in nothing else. */
const ONE_NAME = /^[^{]|[{,](?:__name__=)?(?:"[^"]*"|'[^']*')[,}]/;

/** PromQL that gives a series only if the selector is stale: its age in seconds, or 0 if that is not known. */
function testOf({ text, rangeMs }: Selector, maxAgeMs: number): string | undefined {
  if (rangeMs === 0 && maxAgeMs === USUAL_LOOKBACK_MS) return undefined;
  if (rangeMs === 0 && ONE_NAME.test(text)) return `time() - min(timestamp(${text})) > ${maxAgeMs / 1000}`;
  const within = (ms: number): string => `last_over_time(${text}[${ms}ms])`;
  if (rangeMs === 0) return `0 * (count(${text}) > (count(${within(maxAgeMs)}) or vector(0)))`;
  // Series come and go within a long range, so one fresh sample is enough.
  return rangeMs > maxAgeMs ? `0 * count(${within(rangeMs)}) unless count(${within(maxAgeMs)})` : undefined;
}

/** Undefined if the query reads nothing that could be stale. */
export function stalenessQuery(query: string, maxAgeMs: number): string | undefined {
  const tests = selectorsIn(query).flatMap((selector, index) => {
    const test = testOf(selector, maxAgeMs);
    return test === undefined ? [] : `label_replace(${test}, "${LABEL}", "${index}", "${LABEL}", "")`;
  });
  return tests.length > 0 ? tests.join(' or ') : undefined;
}

/** From the answer to `stalenessQuery`. Undefined if nothing is stale. */
export function stalenessIn(
  answer: readonly Series[],
  query: string,
  maxAgeMs: number,
  show: (text: string) => string,
): string | undefined {
  const stale = answer.find(({ metric }) => LABEL in metric);
  if (!stale) return undefined;
  const selector = quoted(show(selectorsIn(query)[Number(stale.metric[LABEL])]?.text ?? query));
  const ageMs = Number(stale.value?.[1]) * 1000;
  const limit = `\`maxAge\` (${formatDuration(maxAgeMs)})`;
  return ageMs > 0
    ? `has a stale sample of ${selector}: it is ${formatDuration(ageMs)} old, which is over ${limit}`
    : `has stale samples of ${selector}: they are older than ${limit}`;
}
